//! The values of numbers, character constants and string literals. An error is a message.

use std::iter::Peekable;
use std::str::Chars;

use crate::target::{FloatKind, IntKind, Target};

pub(crate) enum Number {
    Int(u64, IntKind),
    Float(f64, FloatKind),
    Imaginary(f64, FloatKind),
}

pub(crate) fn number(text: &str, target: Target) -> Result<Number, String> {
    let lower = text.to_ascii_lowercase();
    let is_hex = lower.starts_with("0x");
    let body = lower.trim_end_matches(['u', 'l']);
    let is_float = body.contains(['.', 'i', 'j', if is_hex { 'p' } else { 'e' }]);
    if is_float {
        return float(&lower).ok_or_else(|| format!("`{text}` is not a valid number"));
    }
    let integer = integer(text)?;
    Ok(Number::Int(integer.value, integer.kind(target)))
}

pub(crate) struct Integer {
    pub(crate) value: u64,
    pub(crate) is_unsigned: bool,
    is_decimal: bool,
    /// How many `l`s the suffix has.
    longs: usize,
}

pub(crate) fn integer(text: &str) -> Result<Integer, String> {
    let lower = text.to_ascii_lowercase();
    let body = lower.trim_end_matches(['u', 'l']);
    let suffix = &lower[body.len()..];
    let (radix, digits) = match body.as_bytes() {
        [b'0', b'x', ..] => (16, &body[2..]),
        [b'0', b'b', ..] => (2, &body[2..]),
        [b'0', ..] => (8, body),
        _ => (10, body),
    };
    if radix == 8 && digits.contains(['8', '9']) && digits.bytes().all(|b| b.is_ascii_digit()) {
        return Err(format!("`{text}` starts with 0, so it is octal and cannot have an 8 or a 9"));
    }
    let is_suffix = matches!(suffix, "" | "u" | "l" | "ul" | "lu" | "ll" | "ull" | "llu");
    if !is_suffix || digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(format!("`{text}` is not a valid integer"));
    }
    let value = u64::from_str_radix(digits, radix)
        .map_err(|_| format!("`{text}` is too large for any integer type"))?;
    let (is_unsigned, longs) = (suffix.contains('u'), suffix.matches('l').count());
    Ok(Integer { value, is_unsigned, is_decimal: radix == 10, longs })
}

impl Integer {
    /// The first type that the suffix allows and that holds the value (C17 6.4.4.1).
    fn kind(&self, target: Target) -> IntKind {
        let fits = |kind| u128::from(self.value) <= target.max(kind);
        for &signed in &[IntKind::Int, IntKind::Long, IntKind::LongLong][self.longs..] {
            if !self.is_unsigned && fits(signed) {
                return signed;
            }
            if (self.is_unsigned || !self.is_decimal) && fits(signed.unsigned()) {
                return signed.unsigned();
            }
        }
        // C has no type for this decimal number, and gcc takes the widest signed one.
        if target.pointer_size() == 8 { IntKind::Int128 } else { IntKind::LongLong }
    }
}

fn float(text: &str) -> Option<Number> {
    const SUFFIXES: [(&str, FloatKind); 10] = [
        ("f16", FloatKind::Float16),
        ("f32", FloatKind::Float32),
        ("f64", FloatKind::Float64),
        ("f128", FloatKind::Float128),
        ("f32x", FloatKind::Float32x),
        ("f64x", FloatKind::Float64x),
        ("q", FloatKind::Float128),
        ("f", FloatKind::Float),
        ("l", FloatKind::LongDouble),
        ("", FloatKind::Double),
    ];
    let real = text.replacen(['i', 'j'], "", 1);
    let (digits, kind) =
        SUFFIXES.iter().find_map(|(suffix, kind)| Some((real.strip_suffix(suffix)?, *kind)))?;
    let is_single = matches!(kind, FloatKind::Float | FloatKind::Float32);
    let value = match digits.strip_prefix("0x") {
        Some(digits) if is_single => f64::from(hex_float(digits)? as f32),
        Some(digits) => hex_float(digits)?,
        None if is_single => f64::from(digits.parse::<f32>().ok()?),
        None => digits.parse().ok()?,
    };
    let is_imaginary = real.len() < text.len();
    Some(if is_imaginary { Number::Imaginary(value, kind) } else { Number::Float(value, kind) })
}

fn hex_float(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut exponent = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let mut mantissa = 0_u128;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u128::from(digit.to_digit(16)?);
        if mantissa >> 120 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // A digit that does not fit can only break a tie in rounding.
            mantissa |= u128::from(digit != 0);
            exponent += 4;
        }
    }
    // The power is applied in halves, as it may be out of range where the result is not.
    let exponent = exponent.clamp(-2000, 2000) as i32;
    Some(mantissa as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2))
}

/// The type of the elements of a literal, which its prefix gives.
pub(crate) fn element_kind(literal: &str, target: Target) -> IntKind {
    match literal.as_bytes() {
        [b'L', ..] => target.wchar_type(),
        [b'U', ..] => target.char32_type(),
        [b'u', b'"' | b'\'', ..] => IntKind::UShort,
        _ => IntKind::Char,
    }
}

pub(crate) fn character(literal: &str, target: Target) -> Result<(i128, IntKind), String> {
    let kind = element_kind(literal, target);
    let units = units(literal, target.width(kind))?;
    let Some(&last) = units.last() else {
        return Err("a character constant cannot be empty".to_owned());
    };
    if kind != IntKind::Char {
        return Ok((target.wrap(last.into(), kind), kind));
    }
    if units.len() == 1 {
        return Ok((target.wrap(last.into(), kind), IntKind::Int));
    }
    let packed = units.iter().fold(0, |packed, &unit| packed << 8 | i128::from(unit));
    Ok((target.wrap(packed, IntKind::Int), IntKind::Int))
}

/// What stands between the quotes, in UTF-8, UTF-16 or UTF-32 as `width` says.
pub(crate) fn units(literal: &str, width: u32) -> Result<Vec<u32>, String> {
    let open = literal.find(['"', '\'']).unwrap_or(0);
    let mut rest = literal.get(open + 1..literal.len() - 1).unwrap_or("").chars().peekable();
    let mut units = Vec::with_capacity(literal.len());
    while let Some(character) = rest.next() {
        if character != '\\' {
            encode(character, width, &mut units);
            continue;
        }
        let mask = u32::MAX >> (32 - width);
        if let Some(octal) = digits(&mut rest, 8, 3) {
            units.push(octal & mask);
            continue;
        }
        match rest.next().unwrap_or('\\') {
            'x' => {
                units.push(digits(&mut rest, 16, usize::MAX).ok_or("`\\x` needs digits")? & mask)
            }
            letter @ ('u' | 'U') => {
                let code = digits(&mut rest, 16, if letter == 'u' { 4 } else { 8 });
                let named = code.and_then(char::from_u32);
                encode(named.ok_or("this `\\u` names no character")?, width, &mut units);
            }
            'a' => units.push(7),
            'b' => units.push(8),
            't' => units.push(9),
            'n' => units.push(10),
            'v' => units.push(11),
            'f' => units.push(12),
            'r' => units.push(13),
            'e' | 'E' => units.push(27),
            other => encode(other, width, &mut units),
        }
    }
    Ok(units)
}

fn digits(rest: &mut Peekable<Chars>, radix: u32, most: usize) -> Option<u32> {
    let mut value: Option<u32> = None;
    for _ in 0..most {
        let Some(digit) = rest.peek().and_then(|digit| digit.to_digit(radix)) else { break };
        rest.next();
        value = Some(value.unwrap_or(0).wrapping_mul(radix) + digit);
    }
    value
}

fn encode(character: char, width: u32, units: &mut Vec<u32>) {
    match width {
        8 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        16 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
        _ => units.push(character.into()),
    }
}
