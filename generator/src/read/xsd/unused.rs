//! Works out which of an XSD's declarations have been read.

use super::lower::Lowering;
use crate::model::references::Reference;
use crate::read::effects::Effect;

impl Lowering<'_> {
    /// Describes each top-level declaration in the schema's own namespace, and says what effect it
    /// has. Those of an imported library are left out, since a schema needs only some of them.
    pub fn effects(&self) -> Vec<(String, Effect)> {
        let own_namespace = &self.files.documents[0].namespace;
        let in_own_namespace = self
            .declared
            .iter()
            .filter(|(_, at)| at.document.namespace == *own_namespace);
        // The prefix is left out, since it may be another when the schema is read for another document.
        let describe = |(kind, name): &(&'static str, String)| {
            let local = name.rsplit(':').next().unwrap_or(name);
            (format!("the {kind} `{local}`"), self.effect_of(kind, name))
        };
        in_own_namespace.map(|(key, _)| describe(key)).collect()
    }

    fn effect_of(&self, kind: &'static str, name: &String) -> Effect {
        let is_read = match kind {
            "element" if self.schema.extensions.contains(name) && !self.has_extension_points => {
                return Effect::GrammarOnly;
            }
            "element" => self.schema.elements.contains_key(name),
            "type" => self.schema.declares(&Reference::Type(name.clone())),
            "attribute" => self.schema.simple.contains_key(&format!("@{name}")),
            _ => self.used_groups.contains(&(kind, name.clone())),
        };
        if is_read { Effect::Full } else { Effect::None }
    }
}
