//! Emits the tables of enums, which list their literals, their elements or their measurements.

use super::context::{Tables, runtime_type};
use super::text::{Chain, block, rows, slice, string};
use crate::emit::names;
use crate::emit::rust_types::{
    field_names, is_built_in, kind_type, literal_names, member_names, root_list_of, value_type,
};
use crate::ir::{Enumeration, Group, Member};
use crate::overlay::Scope;

impl Tables<'_> {
    pub fn enumeration(&self, enumeration: &Enumeration) -> String {
        let name = &enumeration.label.name;
        if enumeration.base.is_some() {
            return self.imported_enumeration(enumeration);
        }
        let literals = literal_names(enumeration)
            .into_iter()
            .zip(&enumeration.literals);
        let literals =
            literals.map(|(variant, literal)| format!("{variant} = {}", self.literal(literal)));

        let mut parts = vec![format!("type: lib::{name}")];
        if enumeration.is_extensible {
            parts.push("extension: Extension".to_owned());
            parts.extend(
                self.some_releases(enumeration.closed)
                    .map(|closed| format!("closed: {closed}")),
            );
            parts.extend(
                enumeration
                    .unknown
                    .as_ref()
                    .map(|rule| format!("open: {}", string(rule))),
            );
        }
        parts.push(block(
            &format!("literals: {} {{", names::table(name, "ENUM")),
            literals,
            "}",
        ));
        block("rt::enumeration! {", parts, "}") + &self.serde_as_text(name)
    }

    /// Emits the table of an enum that the base document defines. The enum has its methods from
    /// there.
    fn imported_enumeration(&self, enumeration: &Enumeration) -> String {
        let literals = rows(
            enumeration
                .literals
                .iter()
                .map(|literal| self.literal(literal)),
        );
        let table = Chain::new(format!("Enumeration::new({literals})"))
            .flag("extensible", enumeration.is_extensible)
            .flag("open", enumeration.is_open)
            .set("unknown", enumeration.unknown.as_ref().map(string))
            .finish();
        format!(
            "pub static {}: Enumeration = {table};",
            names::table(&enumeration.label.name, "ENUM")
        )
    }

    fn literal(&self, literal: &Member) -> String {
        Chain::new(format!(
            "Literal::new({}, {})",
            string(&literal.text),
            self.releases(literal.releases)
        ))
        .set("deprecated", self.some_releases(literal.deprecated))
        .set("in_namespace", literal.namespace.as_ref().map(string))
        .finish()
    }

    fn serde_as_text(&self, name: &str) -> String {
        if self.has_serde {
            format!("\nrt::serde_as_text!(lib::{name});")
        } else {
            String::new()
        }
    }

    pub fn group(&self, group: &Group) -> String {
        match group.scope.zip(kind_type(self.ir, &group.label.name)) {
            Some((scope, kind)) => format!(
                "{}\n\n{}",
                self.kinds(group, scope, &kind.to_string()),
                self.family(group)
            ),
            None => self.choice(group),
        }
    }

    fn kinds(&self, group: &Group, scope: Scope, kind: &str) -> String {
        let members = member_names(self.ir, group).into_iter().zip(&group.members);
        let members = members
            .map(|(variant, member)| format!("{variant} = {}", self.measurement(scope, member)));
        let table = block(
            &format!("rows: {} {{", names::table(&group.label.name, "ROWS")),
            members,
            "}",
        );
        block(
            "rt::measurement_kind! {",
            [format!("type: lib::{kind}"), table],
            "}",
        ) + &self.serde_as_text(kind)
    }

    fn family(&self, group: &Group) -> String {
        let name = &group.label.name;
        let members = rows(group.members.iter().map(|member| self.member(member)));
        let peers = group
            .peers
            .iter()
            .map(|peer| format!("&{}", names::table(peer, "GROUP")));
        let table = Chain::new(format!("Group::new({members})"))
            .set("measured", Some(names::table(name, "ROWS")))
            .set_list("peers", peers.collect(), slice)
            .set_list(
                "tolerated",
                group.tolerated.iter().map(string).collect(),
                slice,
            )
            .finish();
        format!(
            "pub static {}: Group = {table};",
            names::table(name, "GROUP")
        )
    }

    fn choice(&self, group: &Group) -> String {
        let name = &group.label.name;
        let members = member_names(self.ir, group).into_iter().zip(&group.members);
        let members =
            members.map(|(variant, member)| format!("{variant} = {}", self.member(member)));

        let mut parts = vec![format!("type: lib::{name}")];
        parts.push(block(
            &format!("members: {} {{", names::table(name, "GROUP")),
            members,
            "}",
        ));
        if let Some(root_list) = root_list_of(self.ir, group) {
            parts.push("unknown: Unknown".to_owned());
            let common = root_list
                .common
                .iter()
                .filter_map(|key| self.common_field(group, key));
            parts.push(block("common: {", common, "}"));
        }
        block("rt::group! {", parts, "}")
    }

    /// Emits the accessors for a field that every typed member has. The helper templates use them.
    fn common_field(&self, group: &Group, key: &str) -> Option<String> {
        let class = self.ir.class_of(&group.members.first()?.ty)?;
        let index = class.fields.iter().position(|field| field.key == key)?;
        let field = &field_names(self.ir, class)[index];
        let ty = &class.fields[index].ty;
        let module = if is_built_in(ty) { "" } else { "lib::" };
        let shared = names::method("typed_", key, "");
        let exclusive = names::method("typed_", key, "_mut");
        Some(format!(
            "{field}: {module}{} => ({shared}, {exclusive})",
            value_type(ty)
        ))
    }

    fn member(&self, member: &Member) -> String {
        let releases = self.releases(member.releases);
        let spellings = member
            .spellings
            .iter()
            .map(|(name, official)| format!("({}, {})", string(name), self.releases(*official)));
        // If an XSD misspells a member, the overlay gives the member the right spelling as its Rust
        // name.
        let corrected = member
            .spellings
            .iter()
            .find(|(name, _)| *name == member.label.name);
        Chain::new(format!(
            "Member::new({}, {}, {releases})",
            string(&member.text),
            runtime_type(&member.ty)
        ))
        .set("namespace", self.namespace(&member.text))
        .set("deprecated", self.some_releases(member.deprecated))
        .set_list("spellings", spellings.collect(), slice)
        .set("corrected", corrected.map(|(name, _)| string(name)))
        .set("restricted", self.restriction(member.restriction.as_ref()))
        .set_list("narrowed", self.narrowings(&member.narrowings), rows)
        .set_list("if_empty", self.element_rules(&member.claims), slice)
        .finish()
    }
}
