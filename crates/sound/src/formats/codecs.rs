//! The sample codecs of Creative Voice files, each decoded to 16-bit PCM.

/// A variant of Creative's ADPCM.
struct Adpcm {
    /// The widths in bits of the codes in a byte, from its high end.
    code_widths: &'static [u32],
    /// Every difference is shifted left by this much.
    extra_shift: u32,
}

const ADPCM_4_BIT: Adpcm = Adpcm { code_widths: &[4, 4], extra_shift: 0 };
const ADPCM_2_6_BIT: Adpcm = Adpcm { code_widths: &[3, 3, 2], extra_shift: 0 };
const ADPCM_2_BIT: Adpcm = Adpcm { code_widths: &[2, 2, 2, 2], extra_shift: 2 };
const MAX_ADPCM_STEP: u32 = 3;

/// Decodes `data`, or returns `None` if the codec's number is unknown.
pub fn decode(codec: u16, data: &[u8]) -> Option<Vec<i16>> {
    let bytes = data.iter().copied();
    Some(match codec {
        0 => bytes.map(from_unsigned).collect(),
        1 => ADPCM_4_BIT.decode(data),
        2 => ADPCM_2_6_BIT.decode(data),
        3 => ADPCM_2_BIT.decode(data),
        4 => data.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect(),
        6 => bytes.map(from_a_law).collect(),
        7 => bytes.map(from_mu_law).collect(),
        _ => return None,
    })
}

/// Unsigned 8-bit PCM, which is silent at 128.
fn from_unsigned(byte: u8) -> i16 {
    (i16::from(byte) - 128) << 8
}

/// G.711 A-law: a sign, a 3-bit exponent and a 4-bit mantissa, stored with the even bits inverted.
fn from_a_law(byte: u8) -> i16 {
    let code = byte ^ 0x55;
    let exponent = (code >> 4) & 7;
    let mantissa = i16::from(code & 15) * 16 + 8;
    let magnitude = if exponent == 0 { mantissa } else { (mantissa + 256) << (exponent - 1) };
    if byte < 0x80 { -magnitude } else { magnitude }
}

/// G.711 mu-law: a sign, a 3-bit exponent and a 4-bit mantissa, stored with every bit inverted.
fn from_mu_law(byte: u8) -> i16 {
    const BIAS: i16 = 132;
    let code = !byte;
    let exponent = (code >> 4) & 7;
    let mantissa = i16::from(code & 15) * 8;
    let magnitude = ((mantissa + BIAS) << exponent) - BIAS;
    if byte < 0x80 { -magnitude } else { magnitude }
}

impl Adpcm {
    /// The first byte is a plain unsigned sample. Each code after it is a sign bit and the magnitude of a difference,
    /// scaled by a step that grows after large magnitudes and shrinks after zeros.
    fn decode(&self, data: &[u8]) -> Vec<i16> {
        let Some((&first, packed)) = data.split_first() else { return Vec::new() };
        let mut value = first;
        let mut step: u32 = 0;
        let mut samples = vec![from_unsigned(value)];
        for &byte in packed {
            // The next code is in the high bits.
            let mut codes = byte;
            for &width in self.code_widths {
                let is_negative = codes >= 0x80;
                let magnitude = (codes << 1) >> (9 - width);
                codes <<= width;

                let difference = magnitude << (step + self.extra_shift);
                value = if is_negative { value.saturating_sub(difference) } else { value.saturating_add(difference) };
                samples.push(from_unsigned(value));

                if u32::from(magnitude) >= 2 * width - 3 {
                    step = (step + 1).min(MAX_ADPCM_STEP);
                } else if magnitude == 0 {
                    step = step.saturating_sub(1);
                }
            }
        }
        samples
    }
}
