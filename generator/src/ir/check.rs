//! The checks that the overlay declares, with each field name resolved to a field of the IR.

use crate::model::ReleaseSet;
use crate::overlay;
use crate::overlay::Severity;

/// A reference to a field: the name of its class, and its index among that class's fields.
#[derive(Debug, Clone)]
pub struct FieldRef {
    pub class: String,
    pub index: usize,
}

#[derive(Debug, Clone)]
pub enum Condition {
    Present(FieldRef),
    Absent(FieldRef),
    OneOf(FieldRef, Vec<String>),
    Zero(FieldRef),
    NonZero(FieldRef),
    MeasuredIn(Vec<String>),
    Named(Vec<String>),
}

#[derive(Debug, Clone)]
pub struct Check {
    pub rule: String,
    pub severity: Severity,
    pub kind: overlay::Kind,
    pub path: Vec<FieldRef>,
    pub fields: Vec<FieldRef>,
    pub pairs: Vec<(String, String)>,
    pub values: Vec<String>,
    pub when: Vec<Condition>,
    pub unless: Vec<Condition>,
    pub releases: Option<ReleaseSet>,
    pub softened: Option<(ReleaseSet, Vec<Condition>)>,
    pub hint: Option<String>,
    pub is_agents: bool,
}

impl Check {
    /// Creates a check that always applies, with no conditions.
    pub fn new(rule: &str, severity: Severity, kind: overlay::Kind, fields: Vec<FieldRef>) -> Self {
        Self {
            rule: rule.to_owned(),
            severity,
            kind,
            fields,
            path: Vec::new(),
            pairs: Vec::new(),
            values: Vec::new(),
            when: Vec::new(),
            unless: Vec::new(),
            releases: None,
            softened: None,
            hint: None,
            is_agents: false,
        }
    }
}
