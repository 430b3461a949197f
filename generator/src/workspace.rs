//! Compares folders, and finds out whether a folder lies in a Cargo workspace.

use std::fs;
use std::path::{Path, PathBuf};

fn resolved(path: &Path) -> PathBuf {
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.to_owned())
}

pub fn is_same_folder(a: &Path, b: &Path) -> bool {
    resolved(a) == resolved(b)
}

/// Whether Cargo would refuse a crate in `folder`, because the folder lies under a workspace that
/// does not list it.
pub fn is_in_foreign_workspace(folder: &Path) -> bool {
    #[derive(serde::Deserialize)]
    struct Manifest {
        workspace: Option<Workspace>,
    }
    #[derive(serde::Deserialize)]
    struct Workspace {
        #[serde(default)]
        members: Vec<String>,
    }
    let folder = resolved(folder);
    let is_foreign_to = |root: &Path| {
        let text = fs::read_to_string(root.join("Cargo.toml")).ok()?;
        let members = toml::from_str::<Manifest>(&text).ok()?.workspace?.members;
        let relative = folder
            .strip_prefix(root)
            .ok()?
            .to_string_lossy()
            .replace('\\', "/");
        let is_member = members.iter().any(|member| {
            member
                .strip_suffix('*')
                .is_some_and(|start| relative.starts_with(start))
        });
        Some(!is_member && !text.contains(&format!("\"{relative}\"")))
    };
    folder
        .ancestors()
        .skip(1)
        .find_map(is_foreign_to)
        .unwrap_or(false)
}
