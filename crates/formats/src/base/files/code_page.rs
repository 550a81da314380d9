//! File names from before Unicode.
//!
//! A model or a zip that was made on Windows often spells names in its author's code page, and does not say which. So a
//! name is decoded in each of the common ones, and the spelling that leads to a file is the right one.

use encoding_rs::{BIG5, EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};

use crate::base::text;

/// The upper half of code page 437.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// Decodes the name of a zip's member: as UTF-8 if it is valid, and otherwise in the format's own code page 437.
pub(super) fn zip_name(bytes: &[u8]) -> String {
    if let Ok(name) = str::from_utf8(bytes) {
        return name.to_owned();
    }
    let upper_half: Vec<char> = CP437.chars().collect();
    let decode = |&byte: &u8| byte.checked_sub(0x80).map_or(char::from(byte), |index| upper_half[usize::from(index)]);
    bytes.iter().map(decode).collect()
}

/// Each name that `bytes` may stand for, beginning with that which [`text::name`] gives. Short names in a code page are
/// often valid UTF-8 by chance, so that settles nothing.
pub(super) fn decodings(bytes: &[u8]) -> Vec<String> {
    let mut names = vec![text::name(bytes)];
    if bytes.is_ascii() {
        return names;
    }
    let code_pages = [WINDOWS_1252, GBK, SHIFT_JIS, WINDOWS_1251, BIG5, EUC_KR, WINDOWS_1250, WINDOWS_1254, IBM866];
    for code_page in code_pages {
        names.extend(code_page.decode_without_bom_handling_and_without_replacement(bytes).map(String::from));
    }
    names.push(zip_name(bytes));
    names.dedup();
    names
}

/// `name` itself, and what else it may stand for if a reader took its bytes for Latin-1 or UTF-8.
pub(super) fn spellings(name: &str) -> Vec<String> {
    let bytes: Result<Vec<u8>, _> = name.chars().map(u8::try_from).collect();
    match bytes {
        Ok(bytes) if str::from_utf8(&bytes).is_err() => decodings(&bytes),
        _ => decodings(name.as_bytes()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_of_a_zips_name_has_a_character() {
        assert_eq!(CP437.chars().count(), 128);
        assert_eq!(zip_name(b"\x80a\x9a\xe1\xff"), "ÇaÜß\u{a0}");
    }
}
