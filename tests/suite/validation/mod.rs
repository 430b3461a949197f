//! The rules of all documents, and the profile `xsd`.

mod asset_rules;
mod header_position;
mod other_rules;
mod plausibility;
mod spoiled_attributes;
mod xsd_profile_of_assets;
mod xsd_profile_of_others;
