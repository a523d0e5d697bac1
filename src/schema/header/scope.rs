//! What names and types mean, given the declarations so far.

use std::collections::HashMap;
use std::rc::Rc;

use nom::multi::separated_list1;
use nom::sequence::separated_pair;

use super::builtin;
use super::expression::{Names, Number, evaluate};
use super::fault::{Location, Result};
use super::grammar::{ARITHMETIC, Base, Declarator, QUALIFIERS, TAG_KEYWORDS, Tagged, declaration};
use super::input::{Input, expect, name, run_all, until, word};
use super::lexer::{Token, excerpt, spell};
use crate::schema::limits::MAX_SIZE;
use crate::schema::{Integer, Type};

/// What a type is.
#[derive(Clone, Debug)]
pub enum Meaning {
    Network(Type),
    /// A network struct by its tag, which may be defined later.
    Tag(Rc<str>),
    /// A type of ordinary C. It has a size only if that is the same on every mote.
    Plain {
        size: Option<usize>,
        integer: Option<Integer>,
    },
}

impl Meaning {
    pub const OPAQUE: Self = Self::Plain { size: None, integer: None };
    /// `int` and its kin, whose width varies. Values from 0 to 32767 mean the same in all of them.
    pub const PLATFORM_INTEGER: Self =
        Self::Plain { size: None, integer: Some(Integer { bits: 15, signed: false, little_endian: true }) };

    pub fn integer(bits: usize, signed: bool) -> Self {
        Self::Plain { size: Some(bits / 8), integer: Some(Integer { bits, signed, little_endian: true }) }
    }
}

/// A name whose declaration made no sense keeps the fault, which matters only if the name is used.
pub struct Scope {
    pub typedefs: HashMap<Rc<str>, Result<Meaning>>,
    pub tags: HashMap<Rc<str>, Result<Type>>,
    pub constants: HashMap<Rc<str>, Result<Number>>,
}

impl Scope {
    pub fn new() -> Self {
        Self {
            typedefs: builtin::types().into_iter().map(|(name, meaning)| (name.into(), Ok(meaning))).collect(),
            tags: HashMap::new(),
            constants: builtin::CONSTANTS.map(|(name, value)| (name.into(), Ok(Number::new(value)))).into(),
        }
    }

    /// The meaning of a type that is named, and not defined, here.
    pub fn look_up(&self, base: &Base<'_>) -> Result<Meaning> {
        match base {
            Base::Typedef(name) => {
                self.typedefs.get(&name.text).ok_or_else(|| name.at.unknown("type", &name.text))?.clone()
            }
            Base::Tagged(Tagged { keyword, tag: Some(tag), body: None, .. }) if keyword.text.starts_with("nx_") => {
                Ok(Meaning::Tag(tag.text.clone()))
            }
            Base::Tagged(Tagged { keyword, .. }) if keyword.is("enum") => Ok(Meaning::PLATFORM_INTEGER),
            Base::Tagged(_) => Ok(Meaning::OPAQUE),
            Base::Arithmetic(words) => {
                let count = |word| words.iter().filter(|token| token.is(word)).count();
                let signed = count("unsigned") == 0;
                Ok(match () {
                    () if count("void") + count("double") + count("_Bool") > 0 => Meaning::OPAQUE,
                    () if count("float") > 0 => Meaning::Plain { size: Some(4), integer: None },
                    () if count("char") > 0 => Meaning::integer(8, signed),
                    () if count("short") > 0 => Meaning::integer(16, signed),
                    () if count("long") > 0 => Meaning::integer(if count("long") > 1 { 64 } else { 32 }, signed),
                    () => Meaning::PLATFORM_INTEGER,
                })
            }
        }
    }

    /// Replaces a tag by its definition, which must have come by now.
    pub fn complete(&self, meaning: Meaning, at: Location) -> Result<Meaning> {
        let Meaning::Tag(tag) = meaning else { return Ok(meaning) };
        self.tags.get(&tag).ok_or_else(|| at.unknown("struct", &tag))?.clone().map(Meaning::Network)
    }

    /// The type that `declarator` makes of `base`.
    pub fn derive(&self, base: Result<Meaning>, declarator: &Declarator<'_>) -> Result<Meaning> {
        if declarator.is_indirect {
            return Ok(Meaning::OPAQUE);
        }
        declarator.dimensions.iter().rev().try_fold(base?, |element, &dimension| {
            let at = dimension.at();
            let len = if dimension.tokens.is_empty() { 0 } else { evaluate(dimension, self)?.value() };
            let out_of_range =
                || at.fault(format!("the array's length is {len}, and must be from 0 to the limit of {MAX_SIZE}"));
            let len = usize::try_from(len).ok().filter(|&len| len <= MAX_SIZE).ok_or_else(out_of_range)?;
            Ok(match self.complete(element, at)? {
                Meaning::Network(element) => Meaning::Network(element.array(len).map_err(|cause| at.fault(cause))?),
                Meaning::Plain { size: Some(size), .. } => {
                    Meaning::Plain { size: size.checked_mul(len), integer: None }
                }
                _ => Meaning::OPAQUE,
            })
        })
    }

    /// The meaning of a type in a cast or in `sizeof`.
    fn type_name(&self, input: Input<'_>) -> Result<Meaning> {
        let found = run_all(declaration, input, "`)`")?;
        match &found.declarators[..] {
            [only @ Declarator { name: None, width: None, .. }] => {
                self.complete(self.derive(self.look_up(&found.base), only)?, input.at())
            }
            _ => Err(input.expected("just a type")),
        }
    }

    fn size_of(&self, input: Input<'_>) -> Result<usize> {
        match self.type_name(input)? {
            Meaning::Network(ty) => Ok(ty.size()),
            Meaning::Plain { size: Some(size), .. } => Ok(size),
            _ => Err(input
                .at()
                .fault(format!("the size of `{}` depends on the platform", excerpt(&spell(input.tokens))))),
        }
    }

    fn offset_of(&self, input: Input<'_>) -> Result<usize> {
        let path = expect("a field", separated_list1(word("."), name));
        let arguments = separated_pair(until(|token| token.is(",")), expect("`,`", word(",")), path);
        let (outer, path) = run_all(arguments, input, "`)`")?;
        let Meaning::Network(outer) = self.type_name(outer)? else {
            return Err(input.at().fault("offsets in an ordinary struct depend on the platform"));
        };
        let (mut ty, mut bits) = (&outer, 0);
        for step in path {
            let field = if let Type::Record(layout) = ty { layout.field(&step.text) } else { None };
            let field = field.ok_or_else(|| step.at.fault(format!("there is no field `{}`", step.text)))?;
            (ty, bits) = (&field.ty, bits + field.bit_offset);
        }
        Ok(bits / 8)
    }
}

impl Names for Scope {
    fn constant(&self, name: &Token) -> Result<Number> {
        self.constants.get(&name.text).ok_or_else(|| name.at.unknown("constant", &name.text))?.clone()
    }

    fn starts_type(&self, token: &Token) -> bool {
        self.typedefs.contains_key(&token.text)
            || [TAG_KEYWORDS, ARITHMETIC, QUALIFIERS].iter().any(|words| token.is_any(words))
    }

    fn cast(&self, ty: Input<'_>, number: Number) -> Result<Number> {
        match self.type_name(ty)? {
            Meaning::Network(Type::Integer(integer)) | Meaning::Plain { size: Some(_), integer: Some(integer) } => {
                let lowest = *integer.range().start();
                Ok(Number::new((number.value() - lowest).rem_euclid(1 << integer.bits) + lowest))
            }
            Meaning::Plain { integer: Some(integer), .. } if integer.range().contains(&number.value()) => Ok(number),
            _ => Err(ty.at().fault("the value of this cast is not the same integer on every platform")),
        }
    }

    fn call(&self, function: &Token, arguments: Input<'_>) -> Result<Number> {
        let size = match &*function.text {
            "sizeof" => self.size_of(arguments),
            "offsetof" | "__builtin_offsetof" => self.offset_of(arguments),
            name @ ("unique" | "uniqueN" | "uniqueCount") => {
                Err(function.at.fault(format!("`{name}` has a value only once the whole program is compiled")))
            }
            name => Err(function.at.unknown("macro", name)),
        };
        size.map(|size| Number::new(size as i128))
    }
}
