//! Tells from the root whether the input is a document, a bare item or something else, and of which
//! release it is.

use super::driver::{Engine, Scanner};
use super::lists::List;
use crate::input::stop::Stop;
use crate::input::tape::Kind;
use crate::schema::field_index::Container;
use crate::validate::fault::Fault;
use crate::value::finding::{id, quote, shorten};
use crate::value::names::FAMILY;
use crate::value::options::Format;
use crate::value::release::Release;
use crate::value::text::is_blank;

/// The most errors of an agent's error document that are quoted.
const MOST_QUOTED: usize = 3;

impl Engine {
    /// Resolves the prefixes from the node `first` on.
    pub(super) fn resolve(&mut self, first: usize) -> Result<Vec<Fault>, Stop> {
        let schema = self.schema;
        let unbound = self
            .resolver
            .resolve(&mut self.tape, first, &|uri| schema.owns(uri));
        if self.format() == Format::Xml {
            self.resolver.check(&self.tape, first)?;
        }

        let fault = |node: usize| {
            let message = format!(
                "the prefix of {} is not declared, so it is kept as an extension",
                quote(self.tape.name(node))
            );
            Fault::warning(node, id::UNBOUND_PREFIX, message).hint(Some(format!(
                "add `xmlns:{}=\"...\"`",
                shorten(self.tape.prefix(node), 80)
            )))
        };
        Ok(unbound.into_iter().map(fault).collect())
    }

    fn is_error_document(&self) -> bool {
        self.tape.local(0).strip_prefix(FAMILY) == Some("Error")
    }

    fn may_be_item(&self) -> bool {
        if self.schema.is_bare_member(self.tape.local(0)) {
            return !self.tape.node(0).is_foreign;
        }
        let (Some(item_lists), Some(list)) = (&self.schema.item_lists, self.schema.root_list())
        else {
            return false;
        };
        let is_known = self
            .schema
            .root
            .plan()
            .find(self.tape.local(0).as_bytes(), |meaning| {
                meaning.container == Container::Wrapper(list)
                    && meaning
                        .namespace
                        .map_or(!self.tape.node(0).is_foreign, |namespace| {
                            namespace.uri == self.tape.uri(0)
                        })
            });
        is_known.is_some() || self.tape.attribute(0, item_lists.id).is_some()
    }

    /// Accepts or refuses the input by the start of its root, so that a large document of another
    /// kind is not read.
    pub(super) fn admit_root(&mut self) -> Result<(), Stop> {
        self.resolve(0)?;
        if self.tape.local(0) == self.schema.root_name && !self.tape.node(0).is_foreign {
            if let Scanner::Xml(scanner) = &mut self.scanner {
                scanner.split_items_at(self.position.levels.clone());
            }
            return Ok(());
        }
        self.is_bare = true;
        let has_attributes_to_come =
            self.format() != Format::Xml && !self.tape.local(0).starts_with(FAMILY);
        if self.is_error_document() || has_attributes_to_come || self.may_be_item() {
            Ok(())
        } else {
            Err(self.wrong_document())
        }
    }

    /// Whether the element that has opened is really a wrapper of items. The scanner knows only
    /// local names, and not namespaces.
    pub(super) fn admit_wrapper(&mut self, wrapper: usize) -> Result<bool, Stop> {
        self.resolve(
            self.position
                .list
                .map_or(0, |last| self.tape.end(last.wrapper)),
        )?;
        let is_foreign = self
            .tape
            .ancestry(wrapper)
            .any(|node| self.tape.node(node).is_foreign);
        if let (Scanner::Xml(scanner), true) = (&mut self.scanner, is_foreign) {
            scanner.refuse_wrapper();
            return Ok(false);
        }
        self.position.list = self
            .position
            .levels
            .last()
            .and_then(|level| List::new(&self.tape, wrapper, level));
        self.position
            .ancestors
            .move_to(&self.tape, wrapper, &self.position.levels);
        self.position.ordinals.clear();
        Ok(true)
    }

    pub(super) fn admit_bare_item(&mut self) -> Result<(), Stop> {
        self.resolve(0)?;
        if self.may_be_item() {
            Ok(())
        } else {
            Err(self.wrong_document())
        }
    }

    fn wrong_document(&self) -> Stop {
        let schema = self.schema;
        let expected = schema.root_name;
        let mut message = if self.tape.local(0) == expected {
            let found = quote(self.tape.uri(0));
            let example = schema.namespace(schema.newest());
            format!("`{expected}` is in the namespace {found}, not in one like `{example}`")
        } else {
            format!("the root is {}, not `{expected}`", quote(self.tape.name(0)))
        };
        if self.tape.local(0) != expected && schema.root_list().is_some() {
            message += &format!(" or {}", schema.noun.with_article());
        }
        if let Some(bare) = &schema.bare
            && self.tape.local(0) != expected
        {
            message += &format!(" or a bare `{}`", bare.elements.join("` or `"));
        }
        if self.is_error_document() {
            message += &format!("; the agent says \"{}\"", self.agents_errors().join("; "));
        }
        Stop::new(id::WRONG_DOCUMENT, self.tape.node(0).at as usize, message)
    }

    /// The first texts of an error document, each after its code.
    fn agents_errors(&self) -> Vec<String> {
        let tape = &self.tape;
        let has_text =
            |node: &usize| tape.node(*node).kind == Kind::Element && !is_blank(&tape.value(*node));
        let code_on = |node: usize| tape.attribute(node, "errorCode");
        let error = |node: usize| {
            let text = shorten(&tape.value(node), 200).into_owned();
            match code_on(node).or_else(|| code_on(tape.parent(node)?)) {
                Some(code) => format!("{}: {text}", shorten(&tape.value(code), 80)),
                None => text,
            }
        };
        (0..tape.nodes.list.len())
            .filter(has_text)
            .take(MOST_QUOTED)
            .map(error)
            .collect()
    }

    /// Takes the release from the namespace or the JSON envelope. Returns a fault if the release is
    /// not known.
    pub(super) fn settle_release(&mut self) -> Option<Fault> {
        let schema = self.schema;
        let uri = self.tape.uri(0);
        let stated = match &self.scanner {
            Scanner::Json(scanner) if scanner.version.is_some() => scanner.version.as_deref(),
            _ => Some(uri).filter(|uri| !uri.is_empty() && !self.tape.node(0).is_foreign),
        };
        // A text with a colon is a namespace. Parsing it as a version would only make an error to throw away.
        self.release_choice.declared = stated
            .filter(|stated| !stated.contains(':'))
            .and_then(Release::parse_version)
            .or_else(|| schema.release_of(stated.unwrap_or(uri)));
        if let Some(release) = self.release() {
            self.release_choice.candidates = schema.releases.with_set(schema.set_of(release));
            self.release_choice.known = self.release_choice.candidates.iter().next();
        }
        let message = match (self.release(), stated) {
            (Some(release), _) if !schema.releases.contains(release) => {
                format!(
                    "release {release} is not known, and is read as {}",
                    schema.releases.with_set(schema.set_of(release))
                )
            }
            (Some(release), Some(stated))
                if schema.stem.is_some()
                    && self.release_choice.declared.is_some()
                    && (!stated.ends_with(&release.to_string())
                        || schema.has_outdated_domain(stated)) =>
            {
                format!("{} is read as release {release}", quote(stated))
            }
            (None, Some(stated)) => {
                format!(
                    "{} names no release, so what any release allows is accepted",
                    quote(stated)
                )
            }
            (None, None) if !self.is_bare => {
                "the document names no release, so what any release allows is accepted".to_owned()
            }
            _ => return None,
        };
        Some(
            Fault::warning(0, id::UNKNOWN_RELEASE, message)
                .hint(Some(format!("the known releases are {}", schema.releases))),
        )
    }
}
