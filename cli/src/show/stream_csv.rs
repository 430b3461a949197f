//! Writes the observations of Streams documents as CSV.
//!
//! The lines of one data item differ in only four cells. So the other cells are formatted once, and kept as a template.

use std::io::{self, Write};

use foldhash::HashMap;
use mtconnect::streams::Observation;

use super::compact::CompactStreams;
use super::csv;
use super::field::{Field, Fields};
use super::observations::Units;
use super::paths::Paths;
use super::records::{self, Listed};

/// The templates are forgotten once they take this much memory, since each observation may need one of its own.
const MOST_TEMPLATE_BYTES: usize = 4 << 20;

/// What the lines take from outside their documents.
struct Columns<'a> {
    units: &'a Units<'a>,
    paths: &'a Paths<'a>,
    /// Whether any of the documents is from a broker, and so can tell that a value is stale.
    has_stale: bool,
}

impl<'a> Columns<'a> {
    fn fields(&self, document: &'a CompactStreams, listed: &Listed<'a>) -> Fields<'a> {
        let mut fields = listed.fields(self.units);
        if self.has_stale {
            fields.push(("stale", listed.is_stale_in(document).into()));
        }
        let path = listed
            .place()
            .map(|(device, component)| self.paths.of(device, component));
        fields.push(("componentPath", path.into()));
        fields
    }
}

/// A line without its [changing fields](records::changing_fields).
struct Template {
    text: Vec<u8>,
    /// The offsets in the text at which the changing fields go.
    gaps: Vec<usize>,
}

impl Template {
    fn new(fields: &Fields<'_>, changing: &[(&str, Field<'_>)]) -> io::Result<Self> {
        let mut text: Vec<u8> = Vec::new();
        let mut gaps: Vec<usize> = Vec::new();
        for (index, (name, field)) in fields.iter().enumerate() {
            if index > 0 {
                text.push(b',');
            }
            if changing.iter().any(|(other, _)| other == name) {
                gaps.push(text.len());
            } else {
                csv::push_cell(&mut text, field)?;
            }
        }
        text.extend_from_slice(csv::LINE_END);
        Ok(Self { text, gaps })
    }

    fn fill(&self, changing: &[(&str, Field<'_>)], line: &mut Vec<u8>) -> io::Result<()> {
        let mut start: usize = 0;
        for (gap, (_, field)) in self.gaps.iter().zip(changing) {
            line.extend_from_slice(&self.text[start..*gap]);
            csv::push_cell(line, field)?;
            start = *gap;
        }
        line.extend_from_slice(&self.text[start..]);
        Ok(())
    }
}

/// Writes the titles, and a line for each observation of each document, in sequence order.
pub fn write<'a>(
    out: &mut dyn Write,
    documents: &'a [CompactStreams],
    units: &'a Units<'a>,
    paths: &'a Paths<'a>,
) -> io::Result<()> {
    let columns = Columns {
        units,
        paths,
        has_stale: documents
            .iter()
            .any(|document| document.stale_devices.is_some()),
    };
    let mut titles: Vec<&str> = Vec::new();
    let mut needs_mark = false;
    for document in documents {
        for listed in records::with_unreadable(document, document.with_every_text()) {
            let fields = columns.fields(document, &listed);
            titles = fields.iter().map(|(name, _)| *name).collect();
            needs_mark |= !fields.iter().all(|(_, field)| csv::is_ascii(field));
        }
    }
    if titles.is_empty() {
        return Ok(());
    }
    csv::write_titles(out, needs_mark, &titles)?;
    documents
        .iter()
        .try_for_each(|document| write_lines(out, document, &columns))
}

fn write_lines<'a>(
    out: &mut dyn Write,
    document: &'a CompactStreams,
    columns: &Columns<'a>,
) -> io::Result<()> {
    // Observations that agree in their other fields share one copy of those, so its address identifies them.
    let mut templates: HashMap<(usize, *const Observation), Template> = HashMap::default();
    let mut template_bytes: usize = 0;
    let mut line: Vec<u8> = Vec::new();
    for listed in records::with_unreadable(document, document.in_sequence()) {
        line.clear();
        if let Listed::Readable(placed) = &listed {
            let observation = placed.as_ref();
            let changing = records::changing_fields(observation);
            let key = (placed.component_index, std::ptr::from_ref(observation.rest));
            if let Some(template) = templates.get(&key) {
                template.fill(&changing, &mut line)?;
            } else {
                let template = Template::new(&columns.fields(document, &listed), &changing)?;
                template.fill(&changing, &mut line)?;
                template_bytes += template.text.len();
                if template_bytes > MOST_TEMPLATE_BYTES {
                    templates.clear();
                    template_bytes = template.text.len();
                }
                templates.insert(key, template);
            }
        } else {
            let fields = columns.fields(document, &listed);
            csv::push_record(&mut line, fields.into_iter().map(|(_, field)| field))?;
        }
        out.write_all(&line)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn document(events: &str) -> CompactStreams {
        let xml = format!(
            "<MTConnectStreams><Streams><DeviceStream name='Mill' uuid='m'>\
             <ComponentStream component='Path' componentId='p'><Events>{events}</Events></ComponentStream>\
             </DeviceStream></Streams></MTConnectStreams>"
        );
        CompactStreams::of_current(xml.parse().unwrap())
    }

    fn block(sequence: usize, name: &str) -> String {
        format!(
            "<Block dataItemId='b' name='{name}' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z'>G{sequence}</Block>"
        )
    }

    fn lines(documents: &[CompactStreams]) -> Vec<String> {
        let mut out = Vec::new();
        write(&mut out, documents, &Units::new(None), &Paths::default()).unwrap();
        String::from_utf8(out)
            .unwrap()
            .lines()
            .map(str::to_owned)
            .collect()
    }

    #[test]
    fn each_line_has_its_own_cells_also_after_the_templates_have_been_forgotten() {
        let long = "n".repeat(MOST_TEMPLATE_BYTES / 2);
        let names = ["a", "a", &long, "b", &long, "a", "a"];
        let events: String = (1..)
            .zip(names)
            .map(|(sequence, name)| block(sequence, name))
            .collect();
        let lines = lines(&[document(&events)]);
        assert_eq!(lines.len(), names.len() + 1);
        for (sequence, name) in (1..).zip(names) {
            let expected = format!(
                r#""m","p","b","BLOCK",{sequence},"2026-03-01T08:00:00Z","G{sequence}","EVENT","","{name}","","","","false","Mill/Path""#
            );
            assert!(lines[sequence] == expected, "line {sequence}");
        }
    }

    #[test]
    fn a_file_beside_a_brokers_values_has_an_empty_cell_for_stale() {
        let mut of_broker = document(&block(1, "a"));
        of_broker.stale_devices = Some(vec!["m".to_owned()]);
        let lines = lines(&[document(&block(1, "a")), of_broker]);
        assert!(lines[0].ends_with(r#""unreadable","stale","componentPath""#));
        assert!(lines[1].ends_with(r#""false","","Mill/Path""#));
        assert!(lines[2].ends_with(r#""false","true","Mill/Path""#));
    }
}
