//! C's integer constant expressions, in 64 bits.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use nom::sequence::delimited;

use super::fault::Result;
use super::input::{Input, Parsed, any_word, expect, group, name, nested, run_all, token_if, word};
use super::lexer::{Kind, Token, excerpt};

#[derive(Clone, Copy, Debug)]
pub struct Number {
    bits: u64,
    is_unsigned: bool,
}

impl Number {
    pub fn new(value: i128) -> Self {
        Self { bits: value as u64, is_unsigned: value > i64::MAX.into() }
    }

    pub fn value(self) -> i128 {
        if self.is_unsigned { self.bits.into() } else { self.bits.cast_signed().into() }
    }

    fn truth(holds: bool) -> Self {
        Self::new(holds.into())
    }
}

/// What names mean. `#if` knows no types.
pub trait Names {
    fn constant(&self, name: &Token) -> Result<Number>;

    fn starts_type(&self, _token: &Token) -> bool {
        false
    }

    fn cast(&self, ty: Input<'_>, _number: Number) -> Result<Number> {
        Err(ty.expected("a number"))
    }

    /// The value of `sizeof(arguments)` and the like.
    fn call(&self, function: &Token, _arguments: Input<'_>) -> Result<Number> {
        Err(function.at.unknown("macro", &function.text))
    }
}

pub fn evaluate(input: Input<'_>, names: &dyn Names) -> Result<Number> {
    run_all(|input| Grammar(names).conditional(input), input, "an operator")?
}

/// A part of an expression that has no value is no fault until it is used: `0 && 1 / 0` is 0.
type Term<'t> = Parsed<'t, Result<Number>>;

#[derive(Clone, Copy)]
struct Grammar<'n>(&'n dyn Names);

const BY_PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

impl Grammar<'_> {
    fn conditional<'t>(self, input: Input<'t>) -> Term<'t> {
        let (rest, condition) = self.binary(input, 0)?;
        let branch = || nested(move |input| self.conditional(input));
        let (rest, branches) = opt((word("?"), branch(), expect("`:`", word(":")), branch())).parse(rest)?;
        let Some((_, then, _, otherwise)) = branches else { return Ok((rest, condition)) };
        Ok((rest, condition.and_then(|condition| if condition.bits != 0 { then } else { otherwise })))
    }

    fn binary<'t>(self, input: Input<'t>, lowest: usize) -> Term<'t> {
        let (mut rest, mut left) = self.unary(input)?;
        while let Some(operator) = rest.tokens.first()
            && let Some(level) = (lowest..BY_PRECEDENCE.len()).find(|&level| operator.is_any(BY_PRECEDENCE[level]))
        {
            let right;
            (rest, right) = self.binary(rest.skip(1), level + 1)?;
            left = left.and_then(|left| apply(left, operator, right));
        }
        Ok((rest, left))
    }

    fn unary<'t>(self, input: Input<'t>) -> Term<'t> {
        let operand = || nested(move |input| self.unary(input));
        if input.tokens.get(1).is_some_and(|next| input.tokens[0].is("(") && self.0.starts_type(next)) {
            return (group("("), operand()).map(|(ty, number)| self.0.cast(ty, number?)).parse(input);
        }
        let prefixed = (any_word(&["+", "-", "~", "!"]), operand()).map(|(operator, number)| {
            number.map(|number| match &*operator.text {
                "-" => Number { bits: number.bits.wrapping_neg(), ..number },
                "~" => Number { bits: !number.bits, ..number },
                "!" => Number::truth(number.bits == 0),
                _ => number,
            })
        });
        let term = alt((
            prefixed,
            delimited(word("("), nested(|input| self.conditional(input)), expect("`)`", word(")"))),
            token_if(|token| token.kind == Kind::Number).map(integer),
            token_if(|token| token.text.starts_with('\'')).map(character),
            (name, opt(group("("))).map(|(name, arguments)| match arguments {
                Some(arguments) => self.0.call(name, arguments),
                None => self.0.constant(name),
            }),
        ));
        expect("a constant", term).parse(input)
    }
}

fn apply(left: Number, operator: &Token, right: Result<Number>) -> Result<Number> {
    match (&*operator.text, left.bits != 0) {
        ("&&", false) | ("||", true) => return Ok(Number::truth(left.bits != 0)),
        ("&&" | "||", _) => return Ok(Number::truth(right?.bits != 0)),
        _ => {}
    }
    let right = right?;
    let is_shift = operator.is_any(&["<<", ">>"]);
    let is_unsigned = left.is_unsigned || (right.is_unsigned && !is_shift);
    let [a, b] = [left, right].map(|number| Number { is_unsigned, ..number }.value());
    let value = match &*operator.text {
        "/" | "%" if b == 0 => return Err(operator.at.fault("this divides by zero")),
        _ if is_shift && right.bits > 63 => {
            return Err(operator.at.fault(format!("this shifts by {} bits", right.value())));
        }
        "==" => return Ok(Number::truth(a == b)),
        "!=" => return Ok(Number::truth(a != b)),
        "<" => return Ok(Number::truth(a < b)),
        ">" => return Ok(Number::truth(a > b)),
        "<=" => return Ok(Number::truth(a <= b)),
        ">=" => return Ok(Number::truth(a >= b)),
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "<<" => a << b,
        ">>" => a >> b,
        "+" => a + b,
        "-" => a - b,
        "*" => a.wrapping_mul(b),
        "/" => a / b,
        _ => a % b,
    };
    if !is_unsigned && !is_shift && i64::try_from(value).is_err() {
        return Err(operator.at.fault("this overflows 64 bits"));
    }
    Ok(Number { bits: value as u64, is_unsigned })
}

fn integer(token: &Token) -> Result<Number> {
    let text = token.text.to_ascii_lowercase();
    let unsuffixed = text.trim_end_matches(['u', 'l']);
    let (radix, digits) = match unsuffixed.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (if unsuffixed.starts_with('0') { 8 } else { 10 }, unsuffixed),
    };
    let not_integer = |_| token.at.fault(format!("`{}` is not an integer of 64 bits or fewer", excerpt(&token.text)));
    let bits = u64::from_str_radix(digits, radix).map_err(not_integer)?;
    Ok(Number { bits, is_unsigned: text.contains('u') || bits.cast_signed() < 0 })
}

fn character(token: &Token) -> Result<Number> {
    const ESCAPES: [(u8, u8); 7] = [(b'a', 7), (b'b', 8), (b't', 9), (b'n', 10), (b'v', 11), (b'f', 12), (b'r', 13)];
    let inside = token.text[1..].strip_suffix('\'').unwrap_or_default();
    let code = match *inside.as_bytes() {
        [plain] | [b'\\', plain @ (b'\\' | b'\'' | b'"' | b'?')] => Some(plain),
        [b'\\', b'x', ..] => u8::from_str_radix(&inside[2..], 16).ok(),
        [b'\\', b'0'..=b'7', ..] => u8::from_str_radix(&inside[1..], 8).ok(),
        [b'\\', letter] => ESCAPES.iter().find(|(escape, _)| *escape == letter).map(|(_, code)| *code),
        _ => None,
    };
    // Past ASCII, the value depends on whether the platform's `char` is signed.
    let not_ascii = || token.at.fault(format!("{} is not one ASCII character", excerpt(&token.text)));
    code.filter(u8::is_ascii).map(|code| Number::new(code.into())).ok_or_else(not_ascii)
}
