//! Findings about what depends on the release: a thing that it lacks, deprecates or spells
//! otherwise.

use super::bind::{Binder, Frame};
use super::fault::{Cause, Fault};
use crate::schema::meaning::Meaning;
use crate::value::finding::id;
use crate::value::names::split_name;
use crate::value::release_set::ReleaseSet;

impl Binder<'_> {
    /// Reports that the node, or its `literal`, exists only in the releases `legal`.
    #[cold]
    pub(super) fn report_release(
        &mut self,
        frame: &Frame,
        legal: ReleaseSet,
        node: usize,
        literal: Option<&str>,
        cut: usize,
    ) {
        let subject = match literal {
            Some(literal) => format!("the value `{literal}` of {}", self.quoted_name(node)),
            None => self.quoted_name(node),
        };
        let bound = if self.releases.set.is_single() {
            self.releases
        } else {
            self.releases.with_set(frame.releases)
        };
        let message = format!(
            "{subject} is not in release {bound}; it is in {}",
            self.releases.with_set(legal)
        );
        self.out.faults.push(Fault {
            cut: Some(cut),
            cause: Some(Cause::OnlyIn(legal)),
            ..Fault::error(node, id::NOT_IN_RELEASE, message)
        });
    }

    pub(super) fn report_deprecated(&mut self, node: usize, subject: String, releases: ReleaseSet) {
        let since = self.releases.with_set(releases.oldest());
        self.out.faults.push(Fault::warning(
            node,
            id::DEPRECATED,
            format!("{subject} is deprecated since release {since}"),
        ));
    }

    pub(super) fn check_outdated(&mut self, frame: &Frame, meaning: &Meaning, node: usize) {
        if frame.releases.is_within(meaning.deprecated) {
            self.report_deprecated(
                node,
                format!(
                    "{} in {}",
                    self.quoted_name(node),
                    self.quoted_name(frame.node)
                ),
                meaning.deprecated,
            );
        }
        let is_one_release = self.releases.set.is_single();
        let (current, is_official) = match (meaning.member, meaning.route.spelling) {
            (Some((_, member)), _) => {
                let spelling = member
                    .spellings
                    .iter()
                    .find(|(name, _)| split_name(name).1 == meaning.local);
                (
                    member.name_in(frame.releases.newest()),
                    spelling.is_none_or(|(_, releases)| !releases.is_empty()),
                )
            }
            (None, Some(_)) if meaning.route.is_agents => return,
            (None, Some(official)) => (
                frame.arrangement.routes[meaning.index].name,
                !official.is_empty(),
            ),
            (None, None) => return,
        };
        if split_name(current).1 != meaning.local && (is_one_release || !is_official) {
            let whose = if is_one_release {
                format!("the XSD of release {}", self.releases)
            } else {
                "the XSD".to_owned()
            };
            let message = format!(
                "{} is read as `{current}`, which is how {whose} spells it",
                self.quoted_name(node)
            );
            self.out
                .faults
                .push(Fault::warning(node, id::OLD_SPELLING, message));
        }
    }
}
