//! Declarations to names in scope, and network structs to layouts.

use std::sync::Arc;

use super::expression::{Number, evaluate};
use super::fault::{Fault, Location, Result};
use super::grammar::{Base, Declaration, Declarator, TAG_KEYWORDS, Tagged, declaration, enumerators, members, tagged};
use super::input::{Input, run, run_all, until};
use super::lexer::Token;
use super::scope::{Meaning, Scope};
use crate::schema::layout::Builder;
use crate::schema::limits::MAX_FIELDS;
use crate::schema::{Integer, Layout, Type};

/// A network struct or union, as it was met.
pub struct Record {
    /// Empty if it has neither a tag nor a typedef.
    pub name: String,
    pub at: Location,
    pub layout: Result<Arc<Layout>>,
}

pub struct Declarations {
    pub scope: Scope,
    pub records: Vec<Record>,
    pub warnings: Vec<Fault>,
    field_count: usize,
}

impl Declarations {
    pub fn new() -> Self {
        Self { scope: Scope::new(), records: Vec::new(), warnings: Vec::new(), field_count: 0 }
    }

    /// Takes in the typedefs, enums and structs of `input`, and passes over variables, functions and all else.
    pub fn scan(&mut self, mut input: Input<'_>) -> Result<()> {
        loop {
            input = run(until(|token| token.is("typedef") || token.is_any(TAG_KEYWORDS)), input)?.0;
            input = match input.tokens.first() {
                None => return Ok(()),
                Some(token) if token.is("typedef") => self.typedef(input.skip(1))?,
                Some(token) if token.is_any(TAG_KEYWORDS) => {
                    let (rest, found) = run(tagged, input)?;
                    if let Err(fault) = self.define(&found, None) {
                        self.warn_unless_recorded(&found, fault);
                    }
                    rest
                }
                Some(token) => return Err(token.at.fault(format!("this `{}` closes nothing", token.text))),
            };
        }
    }

    fn warn_unless_recorded(&mut self, found: &Tagged<'_>, fault: Fault) {
        if !is_network(found) {
            self.warnings.push(Fault {
                cause: format!("{}; the rest of this {} is passed over", fault.cause, found.keyword.text).into(),
                ..fault
            });
        }
    }

    /// Takes what follows `typedef`, and returns what follows that.
    fn typedef<'t>(&mut self, input: Input<'t>) -> Result<Input<'t>> {
        let (rest, inside) = run(until(|token| token.is_any(&[";", "typedef"])), input)?;
        let Declaration { base, attributes, declarators } = match run_all(declaration, inside, "`;`") {
            Ok(found) => found,
            Err(fault) if input.tokens.first().is_some_and(|first| first.text.starts_with("nx")) => return Err(fault),
            // Ordinary C, perhaps with macros from a header that was not found.
            Err(_) => return Ok(input),
        };
        let is_plain = |declarator: &&Declarator<'_>| !declarator.is_indirect && declarator.dimensions.is_empty();
        let alias = declarators.iter().find(is_plain).and_then(|declarator| declarator.name);
        let meaning = check_attributes(&attributes).and(self.base(&base, alias));
        for declarator in &declarators {
            // This is how a platform defines `nx_float`, which is built in.
            let is_base = find_attribute(&declarator.attributes, &["nx_base_be", "nx_base_le"]).is_some();
            if let Some(name) = declarator.name.filter(|_| !is_base) {
                let derived =
                    check_attributes(&declarator.attributes).and(self.scope.derive(meaning.clone(), declarator));
                self.scope.typedefs.insert(name.text.clone(), derived);
            }
        }
        Ok(rest)
    }

    /// The meaning of a type, which may be defined on the spot. `alias` names a struct that has no tag.
    fn base(&mut self, base: &Base<'_>, alias: Option<&Token>) -> Result<Meaning> {
        let Base::Tagged(found) = base else { return self.scope.look_up(base) };
        match self.define(found, alias) {
            Ok(Some(layout)) => Ok(Meaning::Network(Type::Record(layout))),
            Ok(None) => self.scope.look_up(base),
            Err(fault) => {
                self.warn_unless_recorded(found, fault.clone());
                Err(fault)
            }
        }
    }

    /// Takes in the body of `found`, if it has one. Only a network struct or union has a layout.
    fn define(&mut self, found: &Tagged<'_>, alias: Option<&Token>) -> Result<Option<Arc<Layout>>> {
        let Some(body) = found.body else { return Ok(None) };
        if !is_network(found) {
            // What an ordinary struct defines inside it is in scope outside too.
            return if found.keyword.is("enum") { self.enumerate(body) } else { self.scan(body) }.map(|()| None);
        }
        let (at, name) = (found.keyword.at, found.tag.or(alias).map_or("", |name| &name.text));
        let mut layout =
            check_attributes(&found.attributes).and_then(|()| self.lay_out(name, found, body)).map(Arc::new);
        if let Some(tag) = found.tag {
            let earlier = self.scope.tags.contains_key(&tag.text);
            if earlier {
                layout = Err(at.fault(format!("`{name}` is defined a second time")));
            }
            self.scope.tags.insert(tag.text.clone(), layout.clone().map(Type::Record));
        }
        self.records.push(Record { name: name.into(), at, layout: layout.clone() });
        layout.map(Some)
    }

    fn enumerate(&mut self, body: Input<'_>) -> Result<()> {
        let (rest, list) = run(enumerators, body)?;
        let mut next = Ok(Number::new(0));
        for (name, given) in list {
            let value = given.map_or(next, |expression| evaluate(expression, &self.scope));
            next = value.clone().map(|number| Number::new(number.value() + 1));
            self.scope.constants.insert(name.text.clone(), value);
        }
        if rest.tokens.is_empty() { Ok(()) } else { Err(rest.expected("`,` or a constant's name")) }
    }

    fn lay_out(&mut self, name: &str, found: &Tagged<'_>, body: Input<'_>) -> Result<Layout> {
        let mut builder = Builder::new(name, found.keyword.text.ends_with("union"));
        for Declaration { base, attributes, declarators } in run_all(members, body, "a field")? {
            check_attributes(&attributes)?;
            let meaning = self.base(&base, None)?;
            for declarator in &declarators {
                check_attributes(&declarator.attributes)?;
                let at = declarator.name.map_or(base.at(), |name| name.at);
                if let Some(ty) = self.member(&base, meaning.clone(), declarator, at)? {
                    self.count_fields(&ty, at)?;
                    builder.add(declarator.name.map(|name| &*name.text), ty).map_err(|cause| at.fault(cause))?;
                }
            }
        }
        self.warnings.extend(builder.miscompilation().map(|cause| found.keyword.at.fault(cause)));
        Ok(builder.finish())
    }

    fn count_fields(&mut self, ty: &Type, at: Location) -> Result<()> {
        self.field_count = self.field_count.saturating_add(1 + ty.nested_field_count());
        match self.field_count {
            ..=MAX_FIELDS => Ok(()),
            _ => Err(at.fault(format!("the structs have more than {MAX_FIELDS} fields in all, which is the limit"))),
        }
    }

    /// The type of a member, or `None` if it only declares a tag.
    fn member(
        &self,
        base: &Base<'_>,
        meaning: Meaning,
        declarator: &Declarator<'_>,
        at: Location,
    ) -> Result<Option<Type>> {
        if declarator.name.is_none() && declarator.width.is_none() {
            let is_bare = !declarator.is_indirect && declarator.dimensions.is_empty();
            match base {
                Base::Tagged(Tagged { keyword, tag, .. }) if is_bare && (tag.is_some() || keyword.is("enum")) => {
                    return Ok(None);
                }
                Base::Tagged(_) if is_bare => {}
                _ => return Err(at.fault("this field has no name")),
            }
        }
        let name = declarator.name.map_or("a field without a name".into(), |name| format!("the field `{}`", name.text));
        let Meaning::Network(ty) = self.scope.complete(self.scope.derive(Ok(meaning), declarator)?, at)? else {
            return Err(at.fault(format!("{name} does not have a network type, such as nx_uint16_t or an nx_struct")));
        };
        let Some(width) = declarator.width else { return Ok(Some(ty)) };
        let Type::Integer(integer) = ty else {
            return Err(at.fault(format!("{name} has a width, but is not an integer")));
        };
        let (width, least) = (evaluate(width, &self.scope)?.value(), usize::from(declarator.name.is_some()));
        match usize::try_from(width) {
            Ok(bits) if (least..=integer.bits).contains(&bits) => Ok(Some(Type::Bits(Integer { bits, ..integer }))),
            _ => Err(at.fault(format!("{name} is {width} bits wide, and must be from {least} to {}", integer.bits))),
        }
    }
}

fn is_network(found: &Tagged<'_>) -> bool {
    found.keyword.text.starts_with("nx_")
}

fn find_attribute<'t>(attributes: &[Input<'t>], names: &[&str]) -> Option<&'t Token> {
    attributes.iter().flat_map(|inside| inside.tokens).find(|token| names.contains(&token.text.trim_matches('_')))
}

fn check_attributes(attributes: &[Input<'_>]) -> Result<()> {
    find_attribute(attributes, &["aligned", "mode", "vector_size"]).map_or(Ok(()), |name| {
        Err(name.at.fault(format!("the attribute `{}` makes the layout depend on the compiler", name.text)))
    })
}
