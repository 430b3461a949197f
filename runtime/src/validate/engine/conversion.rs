//! The step of validation that applies only to a conversion to another release.

use super::driver::Engine;
use crate::input::tape::Kind;
use crate::validate::fault::Fault;
use crate::validate::report::Item;
use crate::value::finding::id;

impl Engine {
    /// Reports what the release lacks, and takes it off the tape. Returns false if there is no such
    /// thing.
    pub(super) fn cut(&mut self, item: Option<Item>) -> bool {
        let lost: Vec<Fault> = self
            .bound
            .faults
            .extract_if(.., |fault| fault.cut.is_some())
            .map(|fault| Fault {
                rule: id::NOT_IN_RELEASE,
                ..fault
            })
            .collect();
        let nodes: Vec<usize> = lost.iter().filter_map(|fault| fault.cut).collect();
        self.report(lost, item);
        for node in &nodes {
            self.tape.nodes.list[*node].kind = Kind::Cut;
            self.bound.faults.clear();
        }
        !nodes.is_empty()
    }
}
