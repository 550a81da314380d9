//! Deserialising JSON objects whose keys are all optional, as leniently as a browser does.
//!
//! `#[derive(Deserialize)]` would do, but for each struct it generates an enum of keys with a visitor of its own, and a
//! second reader for the struct written as an array. Over glTF's three dozen objects, that is slow to compile. Here
//! all structs share the search for a key, and only the `match` on it is their own.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, Visitor};

/// Every whole number below this is exact as an `f64`.
const EXACT_INTEGERS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Defines structs, with `Default` and `Deserialize`. Each field is written `"jsonKey" => name: Type`. Of a
/// key that comes twice, the last value counts.
macro_rules! json_objects {
    ($($(#[$doc:meta])* $name:ident { $($key:literal => $field:ident: $type:ty,)+ })+) => {$(
        $(#[$doc])*
        #[derive(Default)]
        pub(super) struct $name {
            $(pub $field: $type,)+
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                const KEYS: &[&str] = &[$($key),+];
                struct ObjectVisitor;

                impl<'de> serde::de::Visitor<'de> for ObjectVisitor {
                    type Value = $name;

                    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                        f.write_str(concat!("struct ", stringify!($name)))
                    }

                    /// Some JSON libraries write an empty object as `[]`.
                    fn visit_seq<A: serde::de::SeqAccess<'de>>(self, mut items: A) -> Result<$name, A::Error> {
                        match items.next_element::<serde::de::IgnoredAny>()? {
                            None => Ok($name::default()),
                            Some(_) => Err(serde::de::Error::invalid_type(serde::de::Unexpected::Seq, &self)),
                        }
                    }

                    fn visit_map<A: serde::de::MapAccess<'de>>(self, mut map: A) -> Result<$name, A::Error> {
                        let mut object = $name::default();
                        while let Some(key) = map.next_key_seed(super::json::Keys(KEYS))? {
                            match key {
                                $(Some($key) => object.$field = map.next_value()?,)+
                                _ => {
                                    map.next_value::<serde::de::IgnoredAny>()?;
                                }
                            }
                        }
                        Ok(object)
                    }
                }

                deserializer.deserialize_struct(stringify!($name), KEYS, ObjectVisitor)
            }
        }
    )+};
}
pub(super) use json_objects;

/// Reads a key of an object. It yields one of these known keys, or `None` for any other.
pub(super) struct Keys(pub &'static [&'static str]);

impl<'de> DeserializeSeed<'de> for Keys {
    type Value = Option<&'static str>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Keys {
    type Value = Option<&'static str>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<Self::Value, E> {
        Ok(self.0.iter().copied().find(|&known| known == key))
    }
}

/// Respells whole numbers such as `4.0` and `4e0` as `4`. glTF allows those wherever it wants an integer, and serde
/// does not. Blanks make up the length, so that errors keep their columns.
pub(super) fn respell_integers(json: &str) -> Cow<'_, str> {
    let bytes = json.as_bytes();
    let mut respelt = String::new();
    let mut copied = 0;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => at = end_of_string(bytes, at + 1),
            b'-' | b'0'..=b'9' => {
                let is_numeric = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-');
                let length = bytes[at..].iter().take_while(is_numeric).count();
                if let Some(integer) = misspelt_integer(&json[at..at + length]) {
                    respelt.push_str(&json[copied..at]);
                    let end = respelt.len() + length;
                    respelt.push_str(&integer.to_string());
                    respelt.extend(std::iter::repeat_n(' ', end.saturating_sub(respelt.len())));
                    copied = at + length;
                }
                at += length;
            }
            _ => at += 1,
        }
    }
    if copied == 0 { Cow::Borrowed(json) } else { Cow::Owned(respelt + &json[copied..]) }
}

/// The offset after the quote that closes a string whose contents start at `at`.
fn end_of_string(bytes: &[u8], mut at: usize) -> usize {
    while let Some(offset) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        if bytes[at + offset] == b'"' {
            return at + offset + 1;
        }
        at += offset + 2;
    }
    bytes.len()
}

/// The value of a number that is whole and not negative, but is written with a point or an exponent.
fn misspelt_integer(number: &str) -> Option<u64> {
    let may_be_whole = number.contains(['e', 'E']) || (number.ends_with('0') && number.contains('.'));
    if !may_be_whole || number.starts_with('-') {
        return None;
    }
    let value: f64 = number.parse().ok()?;
    (value.fract() == 0.0 && value < EXACT_INTEGERS).then_some(value as u64)
}
