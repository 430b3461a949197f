//! Draws a Devices document as a tree.

use mtconnect::devices::{Category, Component, DataItem, Document, Representation};
use mtconnect::{Element, printable};

use crate::messages::counted;

/// A line of the tree, with the lines below it.
struct Branch {
    text: String,
    children: Vec<Branch>,
}

/// Formats a name with its id. The name is left out if it is the same as the id.
fn label(name: Option<&String>, id: &str) -> String {
    match (name.filter(|name| *name != id), id) {
        (Some(name), "") => format!("{name} (no id)"),
        (None, "") => "(no id)".to_owned(),
        (Some(name), id) => format!("{name} ({id})"),
        (None, id) => id.to_owned(),
    }
}

fn data_item(item: &DataItem) -> Branch {
    let words = [
        Some(format!("{}:", label(item.name.as_ref(), &item.id))),
        Some(item.r#type.to_string()),
        item.sub_type.as_ref().map(ToString::to_string),
        item.statistic.as_ref().map(ToString::to_string),
        (item.category == Category::Condition).then(|| "condition".to_owned()),
        item.representation
            .filter(|representation| *representation != Representation::Value)
            .map(|representation| format!("as {representation}")),
        item.units.as_ref().map(|units| format!("in {units}")),
    ];
    Branch {
        text: words
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join(" "),
        children: Vec::new(),
    }
}

fn unreadable_data_item(element: &Element) -> Branch {
    let name = element.attribute("name").map(str::to_owned);
    let label = label(name.as_ref(), element.attribute("id").unwrap_or_default());
    Branch {
        text: format!(
            "{label}: {}",
            element.attribute("type").unwrap_or("(no type)")
        ),
        children: Vec::new(),
    }
}

fn component(source: &Component) -> Branch {
    let uuid = source.uuid.as_ref().map(|uuid| format!(", uuid {uuid}"));
    let compositions = source.compositions.iter().map(|part| Branch {
        text: format!(
            "{}: a composition of the type {}",
            label(part.name.as_ref(), &part.id),
            part.r#type
        ),
        children: Vec::new(),
    });
    Branch {
        text: format!(
            "{} {}{}",
            source.kind,
            label(source.name.as_ref(), &source.id),
            uuid.unwrap_or_default()
        ),
        children: source
            .data_items
            .iter()
            .map(data_item)
            .chain(compositions)
            .chain(source.components.iter().map(component))
            .collect(),
    }
}

impl Branch {
    /// Draws the branch. The start of its own line has been written already, and the lines below it
    /// start with `margin`.
    fn draw(&self, margin: &str, out: &mut String) {
        out.extend([&printable(&self.text), "\n"]);
        for (index, child) in self.children.iter().enumerate() {
            let (joint, below) = if index + 1 == self.children.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            out.extend([margin, joint]);
            child.draw(&format!("{margin}{below}"), out);
        }
    }
}

pub fn tree(document: &Document) -> String {
    let mut text = String::new();
    for device in &document.devices {
        component(device).draw("", &mut text);
        text.push('\n');
    }
    let data_items = document.devices.iter().flat_map(Component::all_data_items);
    let mut summary = format!(
        "{}, {}",
        counted(document.devices.len() as u64, "device"),
        counted(data_items.count() as u64, "data item")
    );
    let unreadable = document.unreadable_data_items();
    if !unreadable.is_empty() {
        let children = unreadable
            .iter()
            .map(|element| unreadable_data_item(element))
            .collect();
        Branch {
            text: "Unreadable, or in the wrong place".to_owned(),
            children,
        }
        .draw("", &mut text);
        text.push('\n');
        summary += &format!(", {} unreadable", unreadable.len());
    }
    text + &summary + "\n"
}
