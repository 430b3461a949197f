//! XML as another parser sees it, to judge ours by and to take documents apart.

use std::collections::BTreeMap;

const XLINK: &str = "http://www.w3.org/1999/xlink";

/// An element whose text comes before its children. Names are as they are written.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Tree>,
}

impl Tree {
    pub fn parse(xml: &str) -> Self {
        Self::from_node(roxmltree::Document::parse(xml).unwrap().root_element())
    }

    fn from_node(node: roxmltree::Node) -> Self {
        let mut attributes = Vec::new();
        if node
            .parent_element()
            .is_none_or(|parent| parent.default_namespace() != node.default_namespace())
        {
            attributes.extend(
                node.default_namespace()
                    .map(|uri| ("xmlns".to_owned(), uri.to_owned())),
            );
        }
        for attribute in node.attributes() {
            let is_link = attribute.namespace() == Some(XLINK);
            attributes.extend(is_link.then(|| ("xmlns:xlink".to_owned(), XLINK.to_owned())));
            attributes.push((
                format!(
                    "{}{}",
                    if is_link { "xlink:" } else { "" },
                    attribute.name()
                ),
                attribute.value().to_owned(),
            ));
        }
        let children = node
            .children()
            .filter(roxmltree::Node::is_element)
            .map(Self::from_node)
            .collect();
        Self {
            name: node.tag_name().name().to_owned(),
            attributes,
            text: node.text().unwrap_or_default().trim().to_owned(),
            children,
        }
    }

    pub fn to_xml(&self) -> String {
        let escape = |text: &str| {
            text.replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('"', "&quot;")
        };
        let attributes: String = self
            .attributes
            .iter()
            .map(|(name, value)| format!(" {name}=\"{}\"", escape(value)))
            .collect();
        format!(
            "<{0}{attributes}>{1}{2}</{0}>",
            self.name,
            escape(&self.text),
            self.children.iter().map(Self::to_xml).collect::<String>()
        )
    }

    /// The child indices that lead to each element below this one.
    pub fn places(&self) -> Vec<Vec<usize>> {
        let below = |(index, child): (usize, &Self)| {
            [Vec::new()]
                .into_iter()
                .chain(child.places())
                .map(move |rest| [vec![index], rest].concat())
        };
        self.children.iter().enumerate().flat_map(below).collect()
    }

    pub fn at(&mut self, place: &[usize]) -> &mut Self {
        place
            .iter()
            .fold(self, |tree, index| &mut tree.children[*index])
    }

    /// Removes what the path of a finding leads to.
    pub fn remove(&mut self, path: &str) {
        let mut place = Vec::new();
        for step in path.split('/').skip(2) {
            if let Some(name) = step.strip_prefix('@') {
                return self.at(&place).attributes.retain(|(key, _)| key != name);
            }
            let (name, ordinal) = step
                .trim_end_matches(']')
                .split_once('[')
                .unwrap_or((step, "1"));
            let mut namesakes = self
                .at(&place)
                .children
                .iter()
                .enumerate()
                .filter(|(_, child)| child.name == name);
            let index = namesakes
                .nth(ordinal.parse::<usize>().unwrap() - 1)
                .unwrap()
                .0;
            place.push(index);
        }
        let index = place.pop().unwrap();
        self.at(&place).children.remove(index);
    }
}

/// How often each name and each value occurs. Forms and spellings may change, so a name's case and
/// whether it is an attribute do not count, and numbers count by value.
fn inventory(xml: &str) -> BTreeMap<String, usize> {
    let mut inventory = BTreeMap::new();
    let name = |namespace: Option<&str>, local: &str| {
        let local = local
            .replace("ProgramSpindle", "ProcessSpindle")
            .replace("ProgramFeed", "ProcessFeed")
            .replace("cuttingToolId", "toolId");
        format!(
            "name {} {}",
            namespace
                .filter(|uri| !uri.starts_with("urn:mtconnect.org"))
                .unwrap_or_default(),
            local.to_lowercase()
        )
    };
    let value = |text: &str| {
        let numbers: Result<Vec<String>, _> = text
            .split_whitespace()
            .map(|word| word.parse::<f64>().map(|number| number.to_string()))
            .collect();
        format!(
            "value {}",
            numbers.map_or_else(
                |_| text.trim().replace(", ", ","),
                |numbers| numbers.join(" ")
            )
        )
    };
    for node in roxmltree::Document::parse(xml.trim_start_matches('\u{feff}'))
        .unwrap()
        .descendants()
    {
        let itself = if node.is_element() {
            Some(name(node.tag_name().namespace(), node.tag_name().name()))
        } else {
            node.text()
                .filter(|text| node.is_text() && !text.trim().is_empty())
                .map(value)
        };
        let attributes = node.attributes().flat_map(|attribute| {
            [
                name(attribute.namespace(), attribute.name()),
                value(attribute.value()),
            ]
        });
        for entry in itself.into_iter().chain(attributes) {
            *inventory.entry(entry).or_default() += 1;
        }
    }
    inventory
}

/// The elements, attributes and texts that `before` has and `after` does not.
pub fn lost(before: &str, after: &str) -> Vec<String> {
    let after = inventory(after);
    inventory(before)
        .into_iter()
        .filter(|(entry, count)| after.get(entry).is_none_or(|kept| kept < count))
        .map(|(entry, _)| entry)
        .collect()
}

#[test]
fn a_loss_is_noticed() {
    assert_eq!(
        lost("<a b='1.50'><c>x</c><c/></a>", "<a b='1.5'><c/></a>"),
        ["name  c", "value x"]
    );
}
