//! The overlay's checks, with their fields found.

use crate::model::ReleaseSet;
use crate::overlay;
use crate::overlay::Severity;

/// A field, by the name of its class and its place there.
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
    /// With no conditions.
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
