//! Deserialising JSON objects whose keys are all optional.
//!
//! `#[derive(Deserialize)]` would do, but for each struct it generates an enum of keys with a visitor of its own, and a
//! second reader for the struct written as an array. Over glTF's three dozen objects, that is slow to compile. Here
//! all structs share the search for a key, and only the `match` on it is their own.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, Visitor};

/// Defines structs, with `Default` and `Deserialize`. Each field is written `"jsonKey" => name: Type`.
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
                        let mut keys = super::json::Keys::new(KEYS);
                        while let Some(key) = map.next_key_seed(&mut keys)? {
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

/// Reads the keys of one object. It yields a known key, or `None` for any other, and refuses a known key that comes
/// twice.
pub(super) struct Keys {
    /// At most 64.
    known: &'static [&'static str],
    /// A bit for each of the known keys that has come.
    seen: u64,
}

impl Keys {
    pub fn new(known: &'static [&'static str]) -> Self {
        Self { known, seen: 0 }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Keys {
    type Value = Option<&'static str>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for &mut Keys {
    type Value = Option<&'static str>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<Self::Value, E> {
        let Some(index) = self.known.iter().position(|&known| known == key) else { return Ok(None) };
        if self.seen & (1 << index) != 0 {
            return Err(E::duplicate_field(self.known[index]));
        }
        self.seen |= 1 << index;
        Ok(Some(self.known[index]))
    }
}
