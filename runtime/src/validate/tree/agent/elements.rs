//! Reads an element as the reference agent does, from the innermost element outwards.
//!
//! An element that the agent cannot read is left out with everything inside it. Its parent stays,
//! unless that needs the element.

use crate::schema::agent::{AgentAttribute, AgentElement, AgentFacts, AgentText};
use crate::schema::inspection::TreeRoles;
use crate::validate::hint::{either, nearest};
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::finding::{id, quote};

/// The reason why the agent leaves an element out.
pub struct Objection<'a> {
    /// The element, or the attribute that is at fault.
    at: NodeRef<'a>,
    /// A clause that follows "since", such as "it has no `id`".
    cause: String,
    hint: Option<String>,
}

impl<'a> Objection<'a> {
    pub fn new(at: NodeRef<'a>, cause: String) -> Self {
        Self {
            at,
            cause,
            hint: None,
        }
    }
}

/// The agent, while it reads a device file.
pub struct Loader<'a, 'd, 'f> {
    pub roles: &'static TreeRoles,
    pub agent: &'static AgentFacts,
    pub diagnostics: &'d mut Diagnostics<'f>,
    /// The data items that have survived so far.
    pub data_items: Vec<NodeRef<'a>>,
}

/// Whether a text begins with a number. The agent ignores whatever follows the number.
fn begins_with_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let digits = unsigned.strip_prefix('.').unwrap_or(unsigned);
    let is_word = |word: &str| {
        unsigned
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    digits.starts_with(|c: char| c.is_ascii_digit()) || is_word("inf") || is_word("nan")
}

/// Says what is wrong with the value of an attribute, if anything is.
fn fault_of_value(accepted: &AgentAttribute, attribute: NodeRef<'_>) -> Option<String> {
    let value = attribute.text();
    let expected = if accepted.is_number && !begins_with_number(&value) {
        "a number".to_owned()
    } else if !accepted.values.is_empty() && !accepted.values.contains(&&*value) {
        either(accepted.values.iter().copied())
    } else {
        return None;
    };
    Some(format!(
        "`{}` is {}, and the agent wants {expected}",
        accepted.name,
        quote(&value)
    ))
}

impl<'a> Loader<'a, '_, '_> {
    /// Reads an element that the agent takes for one of the `kind`, and returns whether it survives.
    /// `parent` is the kind of its parent.
    pub fn load(&mut self, element: NodeRef<'a>, kind: &'static str, parent: &str) -> bool {
        let Some(accepted) = self.agent.element(kind, parent) else {
            return true;
        };
        let survivors_before = self.data_items.len();
        match self.read(element, kind, accepted) {
            Ok(is_kept) => {
                if kind == self.roles.data_item {
                    self.data_items.push(element);
                }
                is_kept
            }
            Err(objection) => {
                self.data_items.truncate(survivors_before);
                self.report_loss(element, objection);
                false
            }
        }
    }

    /// Reads an element. Returns false for a list whose members have all been reported as left out.
    fn read(
        &mut self,
        element: NodeRef<'a>,
        kind: &'static str,
        accepted: &AgentElement,
    ) -> Result<bool, Objection<'a>> {
        let is_list = !accepted.members.is_empty();
        if !is_list {
            self.read_attributes(element, accepted)?;
            self.read_text(element, accepted.text)?;
        }
        if accepted.text == AgentText::Entries {
            return Ok(true);
        }
        let kept = self.read_children(element, kind, accepted)?;
        if let Some(missing) = accepted
            .required_children
            .iter()
            .find(|name| !kept.contains(name))
        {
            return Err(Objection::new(element, format!("it has no `{missing}`")));
        }
        let needs_a_member = is_list && accepted.children.is_empty();
        if needs_a_member && element.children().next().is_none() {
            return Err(Objection::new(element, "it is empty".to_owned()));
        }
        Ok(!needs_a_member || !kept.is_empty())
    }

    fn read_attributes(
        &mut self,
        element: NodeRef<'a>,
        accepted: &AgentElement,
    ) -> Result<(), Objection<'a>> {
        let names: Vec<&str> = accepted.attributes.iter().map(|known| known.name).collect();
        let is_unknown =
            |name: &str| !names.contains(&name) && !self.agent.ignored_attributes.contains(&name);
        if let Some(unknown) = element
            .attributes()
            .find(|found| is_unknown(found.full_name()))
        {
            let cause = format!(
                "the agent knows no attribute {} there",
                quote(unknown.full_name())
            );
            let hint = nearest(unknown.full_name(), &names);
            return Err(Objection {
                hint,
                ..Objection::new(unknown, cause)
            });
        }
        for known in accepted.attributes {
            let Some(attribute) = element.attribute(known.name) else {
                if known.is_required {
                    return Err(Objection::new(
                        element,
                        format!("it has no `{}`", known.name),
                    ));
                }
                continue;
            };
            if let Some(needed) = known
                .needs
                .filter(|needed| element.attribute(needed).is_none())
            {
                return Err(Objection::new(
                    attribute,
                    format!("it has `{}` and no `{needed}`", known.name),
                ));
            }
            match fault_of_value(known, attribute) {
                Some(cause) if known.is_required => return Err(Objection::new(attribute, cause)),
                Some(cause) => {
                    let message =
                        format!("the agent would leave out this attribute, since {cause}");
                    self.diagnostics.report(attribute, id::AGENT_DROPS, message);
                }
                None => {}
            }
        }
        Ok(())
    }

    fn read_text(
        &mut self,
        element: NodeRef<'a>,
        accepted: AgentText,
    ) -> Result<(), Objection<'a>> {
        let text = element.text();
        let is_vector = || {
            let words = || text.split_ascii_whitespace();
            words().count() == 3 && words().all(begins_with_number)
        };
        let cause = match accepted {
            AgentText::None if !text.is_empty() => format!("it holds the text {}", quote(&text)),
            AgentText::Required if text.is_empty() => "it has no text".to_owned(),
            AgentText::Number if !begins_with_number(&text) => {
                format!("{} is not a number", quote(&text))
            }
            AgentText::Vector if !is_vector() => format!("{} is not three numbers", quote(&text)),
            AgentText::Optional if element.has_cdata() => {
                let message = format!(
                    "the agent would leave out the CDATA section in {}",
                    quote(element.name())
                );
                self.diagnostics.report(element, id::AGENT_DROPS, message);
                return Ok(());
            }
            AgentText::Entries => {
                self.check_entries(element);
                return Ok(());
            }
            _ => return Ok(()),
        };
        Err(Objection::new(element, cause))
    }

    fn check_entries(&mut self, data_set: NodeRef<'a>) {
        let (entry, key) = (self.agent.entry, self.agent.entry_key);
        let is_entry = |child: NodeRef<'_>| {
            child.name() == entry
                && child
                    .attributes()
                    .next()
                    .is_some_and(|first| first.full_name() == key)
        };
        if !data_set.text().is_empty()
            || data_set.has_comment()
            || !data_set.children().all(is_entry)
        {
            let message = format!(
                "the agent would not start, since {} holds something other than `{entry}` elements whose first attribute is `{key}`",
                quote(data_set.name())
            );
            self.diagnostics.report(data_set, id::AGENT_STOPS, message);
        }
    }

    /// Reads the children, and returns the kinds of those that survive.
    fn read_children(
        &mut self,
        element: NodeRef<'a>,
        kind: &'static str,
        accepted: &AgentElement,
    ) -> Result<Vec<&'static str>, Objection<'a>> {
        let roles = self.roles;
        let mut kept: Vec<&'static str> = Vec::new();
        for child in element.children() {
            // In a list of components, an element of any name is a component.
            let is_meant = |name: &&&str| **name == child.name() || **name == roles.component;
            let mut singles = accepted.children.iter().chain(accepted.required_children);
            let (single, member) = (
                singles.find(is_meant),
                accepted.members.iter().find(is_meant),
            );
            let Some(child_kind) = single.or(member).copied() else {
                if kind == roles.component && self.is_readable_device(child) {
                    return Err(Objection::new(
                        child,
                        format!("a `{}` is its child", roles.device),
                    ));
                }
                let cause = format!(
                    "the agent takes no such element in {}",
                    quote(element.name())
                );
                self.report_loss(child, Objection::new(child, cause));
                continue;
            };
            let is_repeat = kept.contains(&child_kind);
            if is_repeat && single.is_some() {
                let consequence = if accepted.is_emptied_by_repeat {
                    ", which the agent then empties"
                } else {
                    ""
                };
                let cause = format!(
                    "it is not the first one in {}{consequence}",
                    quote(element.name())
                );
                self.report_loss(child, Objection::new(child, cause));
            } else if self.load(child, child_kind, kind) && !is_repeat {
                kept.push(child_kind);
            }
        }
        Ok(kept)
    }

    /// Whether an element is a device that has every attribute which the agent requires of one.
    fn is_readable_device(&self, element: NodeRef<'_>) -> bool {
        let accepted = self.agent.element(self.roles.device, "");
        let mut attributes = accepted.iter().flat_map(|device| device.attributes);
        element.name() == self.roles.device
            && attributes.all(|known| !known.is_required || element.attribute(known.name).is_some())
    }

    /// Reports that the agent leaves an element out. That is an error if a device or a data item goes
    /// with it, and otherwise a warning.
    pub fn report_loss(&mut self, element: NodeRef<'a>, objection: Objection<'a>) {
        let roles = self.roles;
        let is_device = |found: NodeRef<'_>| [roles.device, roles.agent].contains(&found.name());
        let inside = || element.with_descendants().skip(1);
        let data_items = inside()
            .filter(|found| found.name() == roles.data_item)
            .count();
        let is_grave = data_items > 0
            || element.name() == roles.data_item
            || is_device(element)
            || inside().any(is_device);
        let id = element
            .get(roles.id_attribute)
            .map(|id| format!(" {}", quote(&id)));
        let subject = format!("{}{}", quote(element.name()), id.unwrap_or_default());
        let contents = match data_items {
            0 => String::new(),
            1 => " with its 1 data item".to_owned(),
            count => format!(" with its {count} data items"),
        };
        let (rule, verb) = if is_grave {
            (id::AGENT_LOSES, "lose")
        } else {
            (id::AGENT_DROPS, "leave out")
        };
        let message = format!(
            "the agent would {verb} {subject}{contents}, since {}",
            objection.cause
        );
        self.diagnostics
            .report(objection.at, rule, message)
            .hint(objection.hint);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_start_of_a_number_counts() {
        for (text, expected) in [
            ("5 mm", true),
            ("-.5", true),
            ("INF", true),
            ("x5", false),
            (".", false),
            ("", false),
        ] {
            assert_eq!(super::begins_with_number(text), expected, "{text}");
        }
    }
}
