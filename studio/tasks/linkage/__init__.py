"""What function, path and motion generation share: fitting a drawing to a target."""
