//! Emits the table of a class: its fields with their routes, its layouts and its checks.

use super::checks::Checks;
use super::context::{Tables, runtime_type};
use super::text::{Chain, block, count, rows, slice, string};
use crate::emit::names;
use crate::emit::rust_types::{field_names, kind_type, unfolded_names};
use crate::ir::{Class, Field, FieldRef, Layout, Position, Route, Step};
use crate::overlay::{Json, Presence};

impl Tables<'_> {
    pub fn class(&self, class: &Class) -> Vec<String> {
        let name = &class.label.name;
        let is_root = *name == self.ir.root;
        let fields = class
            .fields
            .iter()
            .zip(field_names(self.ir, class))
            .enumerate();
        let mut fields: Vec<String> = fields
            .map(|(index, (field, ident))| {
                let how = match (field.is_collection(), field.is_essential) {
                    (true, _) if self.is_streamed(class, index) => "streamed",
                    (true, _) => "list",
                    (false, true) => "required",
                    (false, false) => "optional",
                };
                format!("{ident}: {how} = {}", self.field(class, index))
            })
            .collect();
        let folded = fields.split_off(class.stored_fields().len());
        let mut parts = vec![format!("type: lib::{name}")];
        parts.extend(kind_type(self.ir, name).map(|kind| format!("kind: lib::{kind}")));
        if is_root {
            parts.push("root: release".to_owned());
        }
        parts.push(block(
            &format!("fields: {} {{", names::field_module(name)),
            fields,
            "}",
        ));
        if !folded.is_empty() {
            parts.push(block(&format!("folded: lib::{name} {{"), folded, "}"));
            parts.push(block(
                "unfolded: {",
                unfolded_names(class).iter().map(ToString::to_string),
                "}",
            ));
        }
        parts.push(format!(
            "table: {} = {}",
            names::table(name, "CLASS"),
            self.class_table(class)
        ));
        let mut items = vec![block("rt::record! {", parts, "}")];
        if is_root {
            items.push(self.root_trait(class));
        }
        items
    }

    fn class_table(&self, class: &Class) -> String {
        let json = match class.json {
            Some(Json::List) => Some("Json::List"),
            Some(Json::Table) => Some("Json::Table"),
            _ => None,
        };
        let checks = Checks {
            tables: self,
            owner: class,
        };
        Chain::new(format!("Class::new({})", self.releases(class.releases)))
            .set("json", json)
            .set("any_attribute", self.some_releases(class.any_attribute))
            .set("any_element", self.some_releases(class.any_element))
            .flag("scattered_extensions", class.scatters_extensions)
            .set_list(
                "layouts",
                class
                    .layouts
                    .iter()
                    .map(|layout| self.layout(class, layout))
                    .collect(),
                rows,
            )
            .set_list(
                "checks",
                class
                    .checks
                    .iter()
                    .map(|check| checks.check(check))
                    .collect(),
                rows,
            )
            .finish()
    }

    /// Whether the field is a list deeper in the document whose items are read one at a time.
    fn is_streamed(&self, class: &Class, index: usize) -> bool {
        let mut lists = self.ir.nested.iter().flat_map(|nested| &nested.lists);
        lists.any(|list| list.class == class.label.name && list.index == index)
    }

    fn field(&self, class: &Class, index: usize) -> String {
        let field = &class.fields[index];
        let is_this = |other: &FieldRef| other.class == class.label.name && other.index == index;
        let nested = self.ir.nested.as_ref();
        let counted = class
            .fields
            .iter()
            .position(|list| field.count_of.as_ref() == Some(&list.key));
        let routes = field.routes.iter().map(|route| self.route(field, route));
        let is_simple = matches!(&field.routes[..], [only] if only.form.wrapper.is_none());
        let routes = if is_simple {
            slice(routes)
        } else {
            rows(routes)
        };
        let list = field
            .list
            .map(|(separator, most)| format!("({separator:?}, {})", count(most)));
        Chain::new(format!(
            "Field::new({}, {}, {routes})",
            string(&field.key),
            runtime_type(&field.ty)
        ))
        .set("required", self.some_releases(field.required))
        .set("expected", self.some_releases(field.expected))
        .set("filled", self.some_releases(field.filled))
        .set("deprecated", self.some_releases(field.deprecated))
        .set_list("minima", self.bounds(&field.minima), slice)
        .set("list", list)
        .set("fixed", field.fixed.as_ref().map(string))
        .set("restricted", self.restriction(field.restriction.as_ref()))
        .set_list("narrowed", self.narrowings(&field.narrowings), rows)
        .set_list("if_empty", self.element_rules(&field.claims), slice)
        .set("type_names", field.names_type().then_some("NAMESPACES"))
        .set(
            "count_of",
            counted.map(|list| field_names(self.ir, class).swap_remove(list)),
        )
        .flag("essential", field.is_essential)
        .flag("repeated", field.max() > 1)
        .flag(
            "supplied",
            matches!(
                field.presence,
                Some(Presence::Supplied | Presence::Expected)
            ),
        )
        .flag("json_number", field.json == Some(Json::Number))
        .flag("json_text", field.json == Some(Json::Text))
        .flag("json_table", field.json == Some(Json::Table))
        .set("json_wrapper", field.json_wrapper.as_ref().map(string))
        .flag("streamed", self.is_streamed(class, index))
        .flag(
            "always_wrapped",
            nested
                .and_then(|nested| nested.path.first())
                .is_some_and(is_this),
        )
        .flag("utc", field.is_written_in_utc)
        .set_list("only_in", field.only_in.iter().map(string).collect(), slice)
        .flag(
            "blank_if_absent",
            field.is_blank_if_absent && field.is_essential,
        )
        .finish()
    }

    fn route(&self, field: &Field, route: &Route) -> String {
        let form = &route.form;
        let name = string(&form.name);
        let releases = self.releases(route.releases);
        let head = match form.position {
            Position::Attribute => format!("Route::attribute({name}, {releases})"),
            Position::Text => format!("Route::text({releases})"),
            Position::Name => format!("Route::name({releases})"),
            Position::Element if form.name.is_empty() => format!("Route::members({releases})"),
            Position::Element => format!("Route::element({name}, {releases})"),
        };
        Chain::new(head)
            .set("namespace", self.namespace(&form.name))
            .set("within", form.wrapper.as_ref().map(string))
            .set(
                "wrapper_namespace",
                form.wrapper
                    .as_ref()
                    .and_then(|wrapper| self.namespace(wrapper)),
            )
            .set("max", (route.max != 1).then(|| count(route.max)))
            .set_list("lower_maxima", self.bounds(&route.lower_maxima), slice)
            .set(
                "spelling",
                route.is_spelling.then(|| self.releases(route.official)),
            )
            .set("when", self.route_condition(field, route))
            .flag("agents", route.is_agents)
            .finish()
    }

    fn route_condition(&self, field: &Field, route: &Route) -> Option<String> {
        let (key, text) = route.when.as_ref()?;
        let class = self.ir.class_of(&field.ty)?;
        let index = class.fields.iter().position(|field| field.key == *key)?;
        Some(format!(
            "({}, {})",
            self.field_path(class, index),
            string(text)
        ))
    }

    fn layout(&self, class: &Class, layout: &Layout) -> String {
        let idents = field_names(self.ir, class);
        let placement = |step: &Step| {
            let Some(index) = step.field else {
                return "Placement::EXTENSIONS".to_owned();
            };
            let routes = &class.fields[index].routes;
            let kind = if step.is_ordered() {
                "ordered"
            } else {
                "anywhere"
            };
            let form = (routes.len() > 1).then(|| string(routes[step.route].form.to_string()));
            Chain::new(format!("Placement::{kind}({})", idents[index]))
                .set("written_as", form)
                .finish()
        };
        let placements = rows(layout.steps.iter().map(placement));
        let parent = layout
            .parent
            .as_ref()
            .filter(|parent| self.ir.classes.contains_key(*parent));
        Chain::new(format!(
            "Layout::new({}, {placements})",
            self.releases(layout.releases)
        ))
        .set(
            "under",
            parent.map(|parent| format!("&{}", names::table(parent, "CLASS"))),
        )
        .finish()
    }

    fn root_trait(&self, root: &Class) -> String {
        let mut parts = vec![
            format!("type: lib::{}", root.label.name),
            "schema: SCHEMA".to_owned(),
        ];
        if let Some(root_list) = &self.ir.root_list {
            let field = &field_names(self.ir, root)[root_list.field];
            parts.push(format!("items: {field} as lib::{}", root_list.group));
        }
        if let Some(nested) = &self.ir.nested {
            parts.push(format!(
                "nested: lib::{}",
                self.ir.field(&nested.lists[0]).ty
            ));
        }
        block("rt::document! {", parts, "}")
    }
}
