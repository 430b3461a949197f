//! Finds one Rust type for a field to which the sources give different types.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::ir::{Claim, Scalar, Type};

/// Returns a type that can hold the values of all the claims. `subject` names the field in an
/// error.
pub fn common_type(subject: String, claims: &[Claim]) -> Result<Type> {
    let widest = claims.iter().try_fold(claims[0].ty.clone(), |ty, claim| {
        widen(ty, claim.ty.clone())
    });
    widest.ok_or_else(|| {
        let forms: BTreeSet<String> = claims
            .iter()
            .map(|claim| format!("`{}` ({})", claim.form, claim.ty))
            .collect();
        let forms = Vec::from_iter(forms).join(", ");
        Error::input(
            subject,
            format!("the sources give it forms that no one type can have: {forms}"),
        )
    })
}

/// Returns the narrowest type that can hold the values of both types.
pub fn widen(a: Type, b: Type) -> Option<Type> {
    use Scalar::{Element, Float, Integer, Markup, Text, Unsigned};
    Some(Type::Scalar(match (a.clone().min(b.clone()), a.max(b)) {
        (a, b) if a == b => return Some(a),
        (_, Type::Class(_) | Type::Group(_)) => return None,
        (_, Type::Scalar(raw @ (Markup | Element)))
        | (Type::Scalar(raw @ (Markup | Element)), _) => raw,
        (Type::Scalar(Integer), Type::Scalar(Unsigned)) => Unsigned,
        (Type::Scalar(Integer | Unsigned), Type::Scalar(Float)) => Float,
        _ => Text,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wider_type_is_found_in_either_order() {
        let scalar = Type::Scalar;
        let enumeration = || Type::Enumeration("E".to_owned());
        for (a, b, expected) in [
            (
                scalar(Scalar::Integer),
                scalar(Scalar::Float),
                Some(scalar(Scalar::Float)),
            ),
            (
                scalar(Scalar::Boolean),
                scalar(Scalar::Timestamp),
                Some(scalar(Scalar::Text)),
            ),
            (enumeration(), enumeration(), Some(enumeration())),
            (
                enumeration(),
                scalar(Scalar::Markup),
                Some(scalar(Scalar::Markup)),
            ),
            (Type::Class("C".to_owned()), scalar(Scalar::Text), None),
        ] {
            assert_eq!(widen(a.clone(), b.clone()), expected);
            assert_eq!(widen(b, a), expected);
        }
    }
}
