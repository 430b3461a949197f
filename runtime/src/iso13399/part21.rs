//! Parses the text form of ISO 10303-21, in any of its three editions.

use super::entities::{SCHEMA, SUBTYPES, SUPERTYPES};
use super::escapes::decode;
use super::graph::{Fault, Graph, Value};
use super::lexer::{Lexer, Token};
use crate::value::finding::{id, quote};

const FIRST_WORD: &str = "ISO-10303-21";
const LAST_WORD: &str = "END-ISO-10303-21";

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    graph: Graph,
    deepest: usize,
    time_stamp: Option<String>,
}

/// Returns the instances of a file, and the time stamp in its header. Lists may be nested `deepest` levels deep.
///
/// If the text `may_be_bare`, it may also be a list of instances without the sections around them.
pub fn parse(
    text: &str,
    deepest: usize,
    may_be_bare: bool,
) -> Result<(Graph, Option<String>), Fault> {
    let mut lexer = Lexer::new(text);
    let mut parser = Parser {
        token: lexer.next()?,
        lexer,
        graph: Graph::default(),
        deepest,
        time_stamp: None,
    };
    if may_be_bare && matches!(parser.token, Token::Label(_)) {
        parser.instances()?;
        parser.expect(Token::End, "an instance")?;
    } else {
        parser.file()?;
    }
    Ok((parser.graph, parser.time_stamp))
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>, Fault> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    fn unexpected(&self, expected: &str) -> Fault {
        let found = match self.token {
            Token::End => {
                return self.lexer.fault(format!(
                    "the file ends where {expected} should come; is it cut off?"
                ));
            }
            Token::Word(text) | Token::Label(text) | Token::Scalar(text) => quote(text),
            Token::String(_) => "a string".to_owned(),
            Token::Sign(sign) => format!("`{}`", char::from(sign)),
        };
        self.lexer
            .fault(format!("{expected} should come here, and not {found}"))
    }

    fn expect(&mut self, token: Token<'_>, expected: &str) -> Result<(), Fault> {
        if self.token == token {
            self.advance().map(drop)
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn sign(&mut self, sign: u8) -> Result<(), Fault> {
        if self.token == Token::Sign(sign) {
            self.advance().map(drop)
        } else {
            Err(self.unexpected(&format!("`{}`", char::from(sign))))
        }
    }

    fn is_at(&self, keyword: &str) -> bool {
        matches!(self.token, Token::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    /// Takes a keyword and the semicolon after it.
    fn statement(&mut self, keyword: &str) -> Result<(), Fault> {
        if !self.is_at(keyword) {
            return Err(self.unexpected(&format!("`{keyword}`")));
        }
        self.advance()?;
        self.sign(b';')
    }

    fn file(&mut self) -> Result<(), Fault> {
        self.statement(FIRST_WORD)?;
        self.header()?;
        // Whatever follows the last word, such as a signature, is not read.
        while !self.is_at(LAST_WORD) {
            if self.is_at("DATA") {
                self.advance()?;
                if self.token == Token::Sign(b'(') {
                    self.list(1)?;
                }
                self.sign(b';')?;
                self.instances()?;
            } else if self.is_at("ANCHOR") || self.is_at("REFERENCE") {
                self.skip_section()?;
            } else {
                return Err(self.unexpected(&format!("`DATA` or `{LAST_WORD}`")));
            }
            self.statement("ENDSEC")?;
        }
        Ok(())
    }

    fn header(&mut self) -> Result<(), Fault> {
        let mut schemas: (usize, Vec<String>) = (self.lexer.start, Vec::new());
        self.statement("HEADER")?;
        while !self.is_at("ENDSEC") {
            let place = self.lexer.start;
            let (name, values) = self.record()?;
            match (name.as_str(), &values[..]) {
                ("FILE_NAME", [_, Value::Text(time_stamp), ..]) => {
                    self.time_stamp = Some(time_stamp.clone())
                }
                ("FILE_SCHEMA", [Value::List(names), ..]) => {
                    let text = |name: &Value| {
                        if let Value::Text(name) = name {
                            Some(name.clone())
                        } else {
                            None
                        }
                    };
                    schemas = (place, names.iter().filter_map(text).collect());
                }
                _ => {}
            }
            self.sign(b';')?;
        }
        let (place, names) = schemas;
        // The name of a schema may be followed by its number in braces.
        if !names.iter().any(|name| {
            name.split([' ', '{'])
                .next()
                .is_some_and(|name| name.eq_ignore_ascii_case(SCHEMA))
        }) {
            let found = names.first().map_or("names no schema".to_owned(), |name| {
                format!("has the schema {}", quote(name))
            });
            return Err(Fault {
                place,
                rule: id::WRONG_DOCUMENT,
                message: format!("this STEP file {found}, and ISO 13399 tool data has `{SCHEMA}`"),
            });
        }
        self.statement("ENDSEC")
    }

    /// Skips a section about other files. An instance that it declares exists, and has no content.
    fn skip_section(&mut self) -> Result<(), Fault> {
        while !self.is_at("ENDSEC") && self.token != Token::End {
            let place = self.lexer.start;
            if let (Token::Label(label), Token::Sign(b'=')) = (self.advance()?, self.token) {
                self.graph.define(&plain(label), place)?;
            }
        }
        Ok(())
    }

    fn instances(&mut self) -> Result<(), Fault> {
        while let Token::Label(label) = self.token {
            let index = self.graph.define(&plain(label), self.lexer.start)?;
            self.advance()?;
            self.sign(b'=')?;
            let records = if self.token == Token::Sign(b'(') {
                self.complex_instance()?
            } else {
                vec![self.record()?]
            };
            self.sign(b';')?;
            let instance = &mut self.graph.instances[index];
            for (entity, mut values) in records {
                instance.entities.push(entity);
                instance.values.append(&mut values);
            }
        }
        Ok(())
    }

    /// Returns the records of a complex instance, in the order in which a simple one would have their values.
    fn complex_instance(&mut self) -> Result<Vec<(String, Vec<Value>)>, Fault> {
        self.sign(b'(')?;
        let mut records: Vec<(String, Vec<Value>)> = vec![self.record()?];
        while self.token != Token::Sign(b')') {
            records.push(self.record()?);
        }
        self.advance()?;
        records.sort_by_key(|(entity, _)| {
            SUPERTYPES
                .iter()
                .chain(&SUBTYPES)
                .position(|known| known == entity)
                .unwrap_or(usize::MAX)
        });
        Ok(records)
    }

    fn record(&mut self) -> Result<(String, Vec<Value>), Fault> {
        let Token::Word(name) = self.token else {
            return Err(self.unexpected("the name of an entity"));
        };
        self.advance()?;
        Ok((name.to_ascii_uppercase(), self.list(1)?))
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Value>, Fault> {
        if depth > self.deepest {
            let message = format!(
                "the lists are nested more deeply than the limit of {} levels",
                self.deepest
            );
            return Err(Fault {
                place: self.lexer.start,
                rule: id::LIMIT_EXCEEDED,
                message,
            });
        }
        self.sign(b'(')?;
        let mut values: Vec<Value> = Vec::new();
        while self.token != Token::Sign(b')') {
            if !values.is_empty() {
                self.expect(Token::Sign(b','), "`,` or `)`")?;
            }
            values.push(self.value(depth)?);
        }
        self.advance()?;
        Ok(values)
    }

    fn value(&mut self, depth: usize) -> Result<Value, Fault> {
        let value = match self.token {
            Token::Sign(b'$' | b'*') => Value::Absent,
            Token::Scalar(text) => Value::Text(text.to_owned()),
            Token::String(raw) => Value::Text(
                decode(raw)
                    .map_err(|cause| self.lexer.fault(format!("in this string, {cause}")))?,
            ),
            Token::Label(label) => {
                Value::Reference(self.graph.index_of(&plain(label), self.lexer.start))
            }
            Token::Sign(b'(') => return self.list(depth + 1).map(Value::List),
            // A value with the name of its type, as in `LENGTH_MEASURE(3.)`.
            Token::Word(_) => {
                self.advance()?;
                return Ok(self
                    .list(depth + 1)?
                    .into_iter()
                    .next()
                    .unwrap_or(Value::Absent));
            }
            _ => return Err(self.unexpected("a value")),
        };
        self.advance()?;
        Ok(value)
    }
}

/// Drops the leading zeros of a label, since `#007` is `#7`.
fn plain(label: &str) -> std::borrow::Cow<'_, str> {
    match label[1..].trim_start_matches('0') {
        digits if digits.len() + 1 == label.len() => label.into(),
        "" => "#0".into(),
        digits => format!("#{digits}").into(),
    }
}
