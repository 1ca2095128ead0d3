"""The root mean square of the weighted errors stays under the limit."""

from studio.core.arrays import Floats
from studio.tasks.linkage.limits.max_error import MaxError
from studio.tasks.linkage.search import terms
from studio.tasks.linkage.search.bench import Rows
from studio.tasks.linkage.search.survey import Figures


class MaxRmsError(MaxError):
    key = "max_rms_error"

    def terms(self, errors: Rows) -> Rows:
        return terms.root_mean_square(errors, self.target.count)

    def margin(self, figures: Figures) -> Floats:
        return float(self.value) - figures.rms
