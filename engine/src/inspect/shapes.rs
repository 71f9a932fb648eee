//! Shape analysis, for functions that are asked for by name.

use super::LookupError;
use crate::machine::Machine;
use crate::shape::Shapes;

impl Machine {
    /// Analyses the heap of each of the user's functions, or of those with a name. Nothing is known before the fixpoint.
    pub fn shapes(&self, function: Option<&str>) -> Result<Shapes, LookupError> {
        Ok(self.shapes_of(self.program().functions(function)?))
    }
}
