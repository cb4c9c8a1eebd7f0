//! Whether expanding a ring is quicker than summing its window. A wrong guess costs only time.

use super::RingPlan;
use crate::kernels::Costs;

impl RingPlan {
    /// The time to fold and transform this ring.
    pub(crate) fn table_cost(&self, costs: Costs) -> f64 {
        let entries = self.terms() + self.sectors * self.sectors.ilog2() as usize;
        entries as f64 * self.orders as f64 * costs.table_entry
    }

    /// Whether the table pays for itself within so many `points`, at each of which a look into it
    /// takes the place of so many `passes` over the window.
    pub(crate) fn is_worth_expanding(&self, costs: Costs, points: f64, passes: f64) -> bool {
        let saving = passes * self.terms() as f64 * costs.horner_step - costs.table_lookup;
        saving > 0.0 && points * saving > self.table_cost(costs)
    }

    pub(super) fn terms(&self) -> usize {
        self.window.end() - self.window.start() + 1
    }
}
