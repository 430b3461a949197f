//! Judges by the profile `xsd`.

use super::driver::{Engine, Part, Scanner};
use crate::judge::fault::Fault;
use crate::judge::xsd::validator::Validator;
use crate::schema::class::Type;
use crate::value::finding::id;
use crate::value::options::{Format, Profile};
use crate::value::release_set::ReleaseSet;

impl Engine {
    /// What reading forgives and an XSD validator's parser does not.
    pub(super) fn leniencies(&self) -> Option<Fault> {
        let message = match &self.scanner {
            _ if self.options.profile != Profile::Xsd => return None,
            Scanner::Xml(scanner) if scanner.has_late_declaration => {
                "an XSD validator refuses space before the XML declaration"
            }
            _ if self.window.is_misdeclared() => {
                "an XSD validator refuses a declaration that says UTF-16 when the bytes are not"
            }
            _ => return None,
        };
        Some(Fault::error(0, id::MALFORMED, message.to_owned()))
    }

    pub(super) fn xsd_faults(&mut self, part: Part) -> Vec<Fault> {
        let (schema, is_json) = (self.schema, self.format() != Format::Xml);
        let is_adrift = self.declared.is_none() && (self.is_bare || self.options.release.is_some());
        let namespace = schema.namespace(self.release().unwrap_or(schema.newest()));
        let candidates = match self.release() {
            Some(release) => schema.set_of(release),
            None if self.is_bare => ReleaseSet::ALL,
            None => schema.set_of(schema.newest()),
        };
        let excused = if self.is_bare && is_adrift { self.supplied_attributes() } else { Vec::new() };
        let mut newest: Option<Vec<Fault>> = None;
        for release in (candidates & schema.grammar.releases.set).each().rev() {
            if self.is_bare {
                self.ids.xml.clear();
            }
            let mut validator = Validator {
                tape: &self.tape,
                grammar: schema.grammar,
                release,
                namespace: (!is_json && !is_adrift).then_some(&namespace),
                is_unordered: is_json,
                excused: &excused,
                ids: &mut self.ids.xml,
                patterns: &mut self.judged.patterns,
                faults: Vec::new(),
            };
            match part {
                Part::Item(node) if !self.is_bare => validator.item(node),
                _ => validator.global(0),
            }
            if validator.faults.is_empty() {
                return Vec::new();
            }
            newest.get_or_insert(validator.faults);
        }
        let no_schema = || {
            Fault::error(0, id::UNKNOWN_RELEASE, "this crate was generated without an XSD of the release".to_owned())
        };
        newest.unwrap_or_else(|| matches!(part, Part::Envelope | Part::Item(0)).then(no_schema).into_iter().collect())
    }

    /// The attributes that a bare item may leave to the agent.
    fn supplied_attributes(&self) -> Vec<&'static str> {
        let meaning = self.schema.root.plan().find(self.tape.local(0).as_bytes(), |meaning| meaning.member.is_some());
        let Some(Type::Class(class)) = meaning.map(|meaning| meaning.ty) else { return Vec::new() };
        class.fields.iter().filter(|field| field.is_supplied).map(|field| field.label()).collect()
    }
}
