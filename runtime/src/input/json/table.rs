//! Reads a table, `{"KEY": ..}`, in which each key is the first attribute of a child.

use super::builder::Builder;
use super::expected::Expected;
use super::irregular::{Attempt, encode};
use super::keys::{Row, row_of, table_row};
use super::tokens::{Key, Scalar};
use crate::input::stop::Stop;
use crate::input::tape::{Kind, Span};
use crate::schema::class::Class;
use crate::schema::field_index::Container;

impl Builder<'_, '_> {
    /// Reads an object as the children of an element of the class.
    pub fn table(&mut self, element: usize, class: &'static Class) -> Result<(), Stop> {
        match table_row(class) {
            Some(row) => self.rows(element, row),
            None => self.members(element, Expected::Class(class)),
        }
    }

    /// Reads an object as the content of a wrapper, which may be a table.
    pub fn wrapper(&mut self, element: usize, expected: Expected) -> Result<(), Stop> {
        if let Expected::List(class, Container::Wrapper(field)) = expected
            && class.fields[field].is_json_table
            && let Some(row) = row_of(&class.fields[field])
            && !self.has_nested_value()?
        {
            return self.rows(element, row);
        }
        self.members(element, expected)
    }

    /// Whether the next object has an object or an array as a value. Nothing is consumed.
    fn has_nested_value(&mut self) -> Result<bool, Stop> {
        let attempt = Attempt::begin(&self.tokens);
        let mut is_nested = false;
        self.tokens.open()?;
        while !is_nested && self.tokens.key()?.is_some() {
            is_nested = matches!(self.tokens.peek()?, b'[' | b'{');
            self.tokens.skip_value()?;
        }
        attempt.undo(&mut self.tokens);
        Ok(is_nested)
    }

    fn rows(&mut self, element: usize, row: Row) -> Result<(), Stop> {
        let name = self.tokens.tape.nodes.store(row.name);
        let attribute = self.tokens.tape.nodes.store(row.key);
        self.tokens.open()?;
        while let Some(key) = self.tokens.key()? {
            let index = self.push(
                Kind::Element,
                Key { name, ..key },
                Span::default(),
                element as u32,
            );
            self.push(
                Kind::Attribute,
                Key {
                    name: attribute,
                    ..key
                },
                key.name,
                index as u32,
            );
            match self.tokens.peek()? {
                b'{' if self.flag(index, row)? => {}
                b'{' => self.table(index, row.class)?,
                b'[' => encode(&mut self.tokens, index)?,
                _ => {
                    let (_, text) = self.tokens.scalar()?;
                    self.set_text(index, text, key);
                }
            }
            self.tokens.tape.nodes.close(index);
        }
        Ok(())
    }

    /// Reads the object that comes next if it is like `{"removed": true}`.
    fn flag(&mut self, element: usize, row: Row) -> Result<bool, Stop> {
        let attempt = Attempt::begin(&self.tokens);
        self.tokens.open()?;
        if let Some(key) = self.tokens.key()?
            && row.has_flag(self.name(key))
            && self.tokens.peek()? == b't'
            && let (Scalar::Boolean, text) = self.tokens.scalar()?
            && self.tokens.key()?.is_none()
        {
            self.push(Kind::Attribute, key, text, element as u32);
            return Ok(true);
        }
        attempt.undo(&mut self.tokens);
        Ok(false)
    }
}
