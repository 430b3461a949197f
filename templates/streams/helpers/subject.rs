//! An observation of the input, with what every rule asks of it.
// needs: folding

use std::borrow::Cow;

use devices::TypeInfo;
use rt::{Seen, quote};

use super::folding::{UNAVAILABLE_CONDITION, category_of};
use super::value::UNAVAILABLE;
use super::*;

/// The attributes that the rules look at, found in one pass.
#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub id: Option<Seen<'a>>,
    pub sequence: Option<Seen<'a>>,
    pub name: Option<Seen<'a>>,
    pub r#type: Option<Seen<'a>>,
    pub sub_type: Option<Seen<'a>>,
    /// There is one besides these and the timestamp.
    pub has_others: bool,
}

impl<'a> Attributes<'a> {
    #[inline]
    fn of(element: Seen<'a>) -> Self {
        let mut all = Self::default();
        for attribute in element.attributes() {
            let name = attribute.spelling();
            if name == b"dataItemId" {
                all.id = Some(attribute);
            } else if name == b"sequence" {
                all.sequence = Some(attribute);
            } else if name == b"name" {
                all.name = Some(attribute);
            } else if name == b"type" {
                all.r#type = Some(attribute);
            } else if name == b"subType" {
                all.sub_type = Some(attribute);
            } else if name != b"timestamp" {
                all.has_others = true;
            }
        }
        all
    }
}

pub(super) struct Subject<'a> {
    pub element: Seen<'a>,
    pub name: &'a str,
    pub category: Category,
    pub representation: Representation,
    pub info: Option<&'static TypeInfo>,
    pub attributes: Attributes<'a>,
    pub text: Cow<'a, str>,
}

impl<'a> Subject<'a> {
    /// `None` for a vendor's element that is something else than an observation.
    #[inline]
    pub fn new(element: Seen<'a>) -> Option<Self> {
        let attributes = Attributes::of(element);
        if element.is_vendors() && attributes.id.is_none() {
            return None;
        }
        let name = element.name();
        let category = category_of(element);
        let (representation, info) = if category == Category::Condition {
            let stated = attributes.r#type.map(Seen::text);
            (
                Representation::Value,
                stated.and_then(|stated| TypeInfo::by_name(&stated)),
            )
        } else {
            let name = DataItemType::parse_element(name);
            (name.representation, name.info)
        };
        Some(Self {
            element,
            name,
            category,
            representation,
            info,
            attributes,
            text: element.text(),
        })
    }

    pub fn component(&self) -> Seen<'a> {
        self.element.parent().parent()
    }

    pub fn is_unavailable(&self) -> bool {
        self.text == UNAVAILABLE
    }

    pub fn is_keyed(&self) -> bool {
        matches!(
            self.representation,
            Representation::DataSet | Representation::Table
        )
    }

    pub fn is_active_condition(&self) -> bool {
        ConditionState::of_element(self.name).is_some_and(|state| state != ConditionState::Normal)
    }

    pub fn has_name_of_condition(&self) -> bool {
        self.name == UNAVAILABLE_CONDITION || ConditionState::of_element(self.name).is_some()
    }

    pub fn quoted_name(&self) -> String {
        quote(self.name)
    }

    /// All observations share one class, which has the attributes of each kind.
    pub fn may_have(&self, attribute: &str, info: &TypeInfo) -> bool {
        let is_condition = self.category == Category::Condition;
        let is_alarm = !is_condition && info.name == "ALARM";
        match attribute {
            "type" | "qualifier" | "conditionId" | "nativeSeverity" => is_condition,
            "nativeCode" => is_condition || is_alarm || info.name == "MESSAGE",
            "code" | "severity" | "state" => is_alarm,
            "sampleCount" => self.representation == Representation::TimeSeries,
            "count" => self.is_keyed(),
            "assetType" => info.name.starts_with("ASSET_"),
            _ => true,
        }
    }
}
