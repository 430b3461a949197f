//! Findings about what belongs to another release: absent, deprecated or spelt otherwise.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use crate::schema::document::newest_bit;
use crate::schema::meaning::Meaning;
use crate::value::finding::id;
use crate::value::names::split_name;

impl Binder<'_> {
    /// Reports the node, or its `literal`, as belonging to the releases `legal`.
    #[cold]
    pub(super) fn report_release(&mut self, frame: &Frame, legal: u64, node: usize, literal: Option<&str>, cut: usize) {
        let subject = match literal {
            Some(literal) => format!("the value `{literal}` of {}", self.quoted_name(node)),
            None => self.quoted_name(node),
        };
        let judged =
            if self.releases.bits.count_ones() == 1 { self.releases } else { self.releases.with_bits(frame.releases) };
        let message = format!("{subject} is not in release {judged}; it is in {}", self.releases.with_bits(legal));
        self.out.faults.push(Fault { cut: Some(cut), ..Fault::error(node, id::NOT_IN_RELEASE, message) });
    }

    pub(super) fn report_deprecated(&mut self, node: usize, subject: String, releases: u64) {
        let since = self.releases.with_bits(releases & releases.wrapping_neg());
        self.out.faults.push(Fault::warning(
            node,
            id::DEPRECATED,
            format!("{subject} is deprecated since release {since}"),
        ));
    }

    pub(super) fn check_dated(&mut self, frame: &Frame, meaning: &Meaning, node: usize) {
        if frame.releases & !meaning.deprecated == 0 {
            self.report_deprecated(
                node,
                format!("{} in {}", self.quoted_name(node), self.quoted_name(frame.node)),
                meaning.deprecated,
            );
        }
        let is_one_release = self.releases.bits.count_ones() == 1;
        let (current, is_official) = match (meaning.member, meaning.route.spelling) {
            (Some((_, member)), _) => {
                let spelling = member.spellings.iter().find(|(name, _)| split_name(name).1 == meaning.local);
                (member.name_in(newest_bit(frame.releases)), spelling.is_none_or(|(_, releases)| !releases.is_empty()))
            }
            (None, Some(_)) if meaning.route.is_agents => return,
            (None, Some(official)) => (frame.arrangement.routes[meaning.index].name, !official.is_empty()),
            (None, None) => return,
        };
        if split_name(current).1 != meaning.local && (is_one_release || !is_official) {
            let whose =
                if is_one_release { format!("the XSD of release {}", self.releases) } else { "the XSD".to_owned() };
            let message = format!("{} is read as `{current}`, which is how {whose} spells it", self.quoted_name(node));
            self.out.faults.push(Fault::warning(node, id::OLD_SPELLING, message));
        }
    }
}
