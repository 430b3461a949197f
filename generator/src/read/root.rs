//! Chooses the element or class that is the root of a source's documents.

/// The greatest number of candidates that an error message lists.
const MOST_NAMED: usize = 8;

#[derive(Clone, Copy)]
pub enum Root<'a> {
    /// The root that the user has named. It must exist.
    Named(&'a str),
    /// The standard's root. If the source lacks it, the only likely candidate is chosen.
    Usual(&'a str),
}

impl Root<'_> {
    /// Chooses the root among `all`. `things` says in an error message what those are, such as
    /// "classes".
    pub fn choose<'n>(
        self,
        things: &str,
        all: &[&'n str],
        likely: &[&'n str],
    ) -> Result<&'n str, String> {
        let (Self::Named(wanted) | Self::Usual(wanted)) = self;
        if let Some(found) = all.iter().find(|name| **name == wanted) {
            return Ok(found);
        }
        match (self, likely) {
            (Self::Named(_), _) => {
                let hint = mtconnect_runtime::codegen::suggest(wanted, all.to_vec());
                let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
                Err(format!(
                    "the root `{wanted}` is not among the {things}{hint}"
                ))
            }
            (_, [only]) => Ok(only),
            (_, []) => Err(format!("none of the {things} could be a document's root")),
            (_, several) => Err(format!(
                "the root could be {}; name it with --root, or with `Config::root`",
                either(several)
            )),
        }
    }
}

fn either(names: &[&str]) -> String {
    let mut quoted: Vec<String> = names
        .iter()
        .take(MOST_NAMED)
        .map(|name| format!("`{name}`"))
        .collect();
    if names.len() > MOST_NAMED {
        quoted.push(format!("{} more", names.len() - MOST_NAMED));
    }
    let last = quoted.pop().unwrap_or_default();
    format!("{} or {last}", quoted.join(", "))
}
