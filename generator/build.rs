//! The library embeds `model/` and `templates/`, so a new file in either must rebuild it.

fn main() {
    println!("cargo::rerun-if-changed=model");
    println!("cargo::rerun-if-changed=templates");
}
