//! Converts a document of any size to another release, format or dialect.

use std::fmt;
use std::io::{Read, Seek, Write};

use super::converted_text::{ConvertedText, ItemStore};
use super::document::TypedDocument;
use super::list_converter::{ConversionPlan, ListConverter, Notify};
use super::reader::{Parsed, Reader};
use super::writer::{render_document, render_item};
use crate::input::tape::Kind;
use crate::output::set_aside::{ListContext, Run, Runs};
use crate::output::text_writer::{Mode, TextWriter};
use crate::typed::capture;
use crate::validate::engine::driver::Engine;
use crate::validate::engine::lists::List;
use crate::value::error::Error;
use crate::value::notice::ConversionNotice;
use crate::value::options::{ConvertOptions, Profile, ReadOptions, WriteOptions};
use crate::value::raw::Element;

/// Converts a document of type `D` to another release, format or dialect, in little memory.
///
/// Each asset or observation is converted as it is read, and its text waits in scratch storage,
/// such as a temporary file. The rest of the document stays in memory, and so does an observation
/// that cannot be typed. No output is written until you ask for it, so you can refuse a conversion
/// that has lost something.
///
/// Call [`read`](Self::read), then [`finish`](Self::finish), then [`ConvertedText::write_to`].
pub struct DocumentConverter<D, S> {
    input: Parsed<D>,
    plan: ConversionPlan,
    store: ItemStore<S>,
    runs: Runs,
    is_complete: bool,
}

impl<D: fmt::Debug, S> fmt::Debug for DocumentConverter<D, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DocumentConverter")
            .field("input", &self.input)
            .finish_non_exhaustive()
    }
}

impl<D: TypedDocument, S: Read + Write + Seek> DocumentConverter<D, S> {
    /// Reads the whole input, and converts its assets or observations into `scratch`.
    ///
    /// `notify` gets each finding of the input, and each notice about an asset or an observation.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if `input` or `scratch` fails, and [`Error::Input`] if the input is malformed,
    /// is another kind of document, or is past a limit.
    pub fn read(
        input: impl Read,
        scratch: S,
        options: &ConvertOptions,
        mut notify: impl FnMut(ConversionNotice),
    ) -> Result<Self, Error> {
        let mut is_complete = true;
        let mut notify = |notice: ConversionNotice| {
            is_complete &= !notice.makes_incomplete();
            notify(notice);
        };
        let mut reader = Reader::<_, D>::new(input, &options.read)?;
        let early_findings = reader.take_envelope_findings();
        early_findings
            .into_iter()
            .map(ConversionNotice::InInput)
            .for_each(&mut notify);
        let plan = plan_for(reader.document(), options);
        let mut lists = Lists {
            plan: &plan,
            store: ItemStore::new(scratch)?,
            current: None,
            ended: Vec::new(),
        };
        let (mut input, owner_indices) = reader.finish(|engine, item| {
            engine
                .findings
                .drain(..)
                .map(ConversionNotice::InInput)
                .for_each(&mut notify);
            // A bare item is in no list, and is converted with its document.
            let Some(list) = engine.position.list else {
                return Ok(Some(item));
            };
            lists
                .add::<D>(engine, list, &item, &mut notify)
                .map(|()| None)
        })?;
        lists.end_current()?;
        input
            .findings
            .drain(..)
            .map(ConversionNotice::InInput)
            .for_each(&mut notify);

        let mut runs = Runs::default();
        for (list, runs_of_list) in lists.ended {
            // A list without an owner gets an index that no writer reaches, which is then an error.
            let owner_index = owner_indices
                .get(&list.owner_node)
                .copied()
                .unwrap_or(usize::MAX);
            runs.insert(&list.owner.fields[list.field], owner_index, runs_of_list);
        }
        Ok(Self {
            input,
            store: lists.store,
            plan,
            runs,
            is_complete,
        })
    }

    /// The input without the assets or observations that have been converted. Its list of findings
    /// is empty, since they have gone to `notify`.
    pub fn input(&self) -> &Parsed<D> {
        &self.input
    }

    /// The document of [`input`](Self::input), so that you can change its header before it is
    /// converted.
    ///
    /// Leave the elements around the assets or observations as they are, with their order and their
    /// namespace declarations. The text that has been converted already relies on them.
    pub fn document_mut(&mut self) -> &mut D {
        &mut self.input.value
    }

    /// Converts the rest of the document. `notify` gets each notice about that.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the scratch storage fails, and [`Error::Unwritable`] if an element around
    /// the assets or observations has been removed.
    pub fn finish(
        mut self,
        mut notify: impl FnMut(ConversionNotice),
    ) -> Result<ConvertedText<S>, Error> {
        let mut notify = |notice: ConversionNotice| {
            self.is_complete &= !notice.makes_incomplete();
            notify(notice);
        };
        let plan = &self.plan;
        let mut input = self.input;
        if let Some(release) = plan.new_release {
            let conversion = input.value.convert(release)?;
            conversion
                .lost
                .into_iter()
                .map(ConversionNotice::NotInRelease)
                .for_each(&mut notify);
            conversion
                .lacking
                .into_iter()
                .map(ConversionNotice::Lacking)
                .for_each(&mut notify);
            input.value = conversion.value;
        }
        if let Some(reformed) = input.value.in_dialect(plan.write.dialect) {
            input.value = reformed;
        }
        if plan.checks_for_agent() {
            let findings = input
                .value
                .validate(&ReadOptions::new().profile(Profile::Agent));
            plan.notify_for_agent(findings, &mut notify);
        }
        let outline = write_outline(&input, plan, self.runs)?;
        let text = if outline.is_blank() { "" } else { &outline.out };
        outline
            .lost
            .iter()
            .cloned()
            .map(ConversionNotice::NotInFormat)
            .for_each(&mut notify);
        Ok(self
            .store
            .into_text(text, plan.write.format, self.is_complete)?)
    }
}

fn plan_for<D: TypedDocument>(input: &Parsed<D>, options: &ConvertOptions) -> ConversionPlan {
    ConversionPlan {
        schema: D::schema(),
        input_release: input.value.release(),
        new_release: options.release,
        write: WriteOptions::new()
            .format(options.format.unwrap_or(input.format))
            .dialect(options.dialect)
            .one_line(options.one_line),
    }
}

/// Writes what is left of the document, with a placeholder for each of the `runs`.
fn write_outline<D: TypedDocument>(
    input: &Parsed<D>,
    plan: &ConversionPlan,
    runs: Runs,
) -> Result<TextWriter, Error> {
    let document = &input.value;
    if !input.is_bare {
        let mut writer = plan.output_writer();
        writer.head_with_runs(document, runs)?;
        for item in document.items() {
            writer.item(item)?;
        }
        writer.finish();
        return Ok(writer);
    }
    if plan.schema.root_list().is_none() {
        return render_document(document, plan.output_release(), &plan.write, Mode::Lossy);
    }
    // A bare item has a namespace only if the input or the caller has named a release.
    let release = plan.new_release.or(input.release);
    let writer = TextWriter::new(plan.schema, release, &plan.write, Mode::Lossy);
    match document.items().first() {
        Some(item) => render_item(writer, item),
        None => Ok(writer),
    }
}

/// The lists of a document while it is being read.
struct Lists<'a, S> {
    plan: &'a ConversionPlan,
    store: ItemStore<S>,
    current: Option<(List, ListConverter<'a>)>,
    ended: Vec<(List, Vec<Run>)>,
}

impl<S: Write + Seek> Lists<'_, S> {
    /// Converts the item that `engine` has just read in `list`, and stores its text.
    fn add<D: TypedDocument>(
        &mut self,
        engine: &mut Engine,
        list: List,
        item: &D::Item,
        notify: Notify<'_>,
    ) -> Result<(), Error> {
        let converter = match &mut self.current {
            Some((current, converter)) if current.wrapper == list.wrapper => converter,
            _ => {
                self.end_current()?;
                let converter = ListConverter::new(self.plan, context_of(engine, list))?;
                &mut self.current.insert((list, converter)).1
            }
        };
        if let Some((text, layout)) = converter.convert::<D>(item, notify)? {
            self.store.add(text, layout)?;
        }
        Ok(())
    }

    fn end_current(&mut self) -> Result<(), Error> {
        if let Some((list, _)) = self.current.take() {
            self.ended.push((list, self.store.end_list()?));
        }
        Ok(())
    }
}

/// Describes the list that `engine` is reading.
fn context_of(engine: &mut Engine, list: List) -> ListContext {
    let path = engine.list_path();
    let (tape, _) = engine.bound();
    let mut ancestors: Vec<Element> = Vec::new();
    for node in tape.ancestry(list.wrapper) {
        // These are the declarations that a typed value keeps, and so writes again.
        let declarations = tape
            .children(node)
            .take_while(|child| tape.node(*child).kind != Kind::Element)
            .filter(|child| tape.node(*child).is_kept_declaration());
        let mut ancestor = Element::new(tape.local(node));
        ancestor
            .attributes
            .extend(declarations.map(|child| capture::attribute(tape, child)));
        ancestors.insert(0, ancestor);
    }
    ListContext {
        owner: list.owner,
        field: list.field,
        ancestors,
        path,
    }
}
