//! Vertex layouts. Glide 3 has no vertex structure: a program says where each parameter is in its own.

use rastrum_glide_core::error::{Error, Result};
use rastrum_glide_core::ffi::constants::ColorFormat;
use rastrum_glide_core::ffi::pointers::CArray;
use rastrum_voodoo::{State, TmuVertex, Vertex};
use zerocopy::{FromBytes, Immutable, IntoBytes, TryFromBytes};

/// A vertex as the program gave it.
#[derive(Clone, Copy, Default, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct SourceVertex {
    /// Z is in `ooz`, Q in `oow`, and the fog coordinate in `z`. Colours run to 255 in either coordinate space.
    pub parameters: Vertex,
    /// 1 in window coordinates.
    pub w: f32,
}

/// A `GrCoordinateSpaceMode_t`.
#[derive(Clone, Copy, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum CoordinateSpace {
    /// The program has divided by w, and gives the board's own units.
    Window,
    Clip,
}

/// What a vertex may hold. All are floats, but for the packed colour.
#[derive(Clone, Copy)]
pub enum Parameter {
    Xy,
    Z,
    W,
    Q,
    Fog,
    Alpha,
    Rgb,
    PackedArgb,
    St0,
    St1,
    Q0,
    Q1,
}

const PARAMETER_COUNT: usize = Parameter::Q1 as usize + 1;

impl Parameter {
    /// The parameter that a `GR_PARAM_` constant names.
    pub fn decode(constant: u32) -> Result<Self> {
        Ok(match constant {
            0x01 => Self::Xy,
            0x02 => Self::Z,
            0x03 => Self::W,
            0x04 => Self::Q,
            0x05 => Self::Fog,
            0x10 => Self::Alpha,
            0x20 => Self::Rgb,
            0x30 => Self::PackedArgb,
            0x40 => Self::St0,
            0x41 => Self::St1,
            0x50 => Self::Q0,
            0x51 => Self::Q1,
            // These are a third TMU's.
            0x42 | 0x52 => return Err(Error::Ignored),
            _ => return Err(Error::Invalid("there is no such parameter")),
        })
    }
}

/// The layout of the program's vertices, which it can save as bytes.
#[derive(Clone, Copy, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
pub struct Layout {
    /// For each [`Parameter`], its offset in bytes.
    offsets: [i32; PARAMETER_COUNT],
    /// A bit for each [`Parameter`].
    enabled: u16,
    /// Whether the packed colour was enabled more recently than the float colour and alpha.
    is_packed: bool,
    /// Fills what would be padding.
    spare: u8,
}

impl Layout {
    /// Every parameter is off.
    pub const EMPTY: Self = Self { offsets: [0; _], enabled: 0, is_packed: false, spare: 0 };

    pub fn enable(&mut self, parameter: Parameter, offset: i32) {
        self.offsets[parameter as usize] = offset;
        self.enabled |= 1 << parameter as u16;
        match parameter {
            Parameter::PackedArgb => self.is_packed = true,
            Parameter::Rgb | Parameter::Alpha => self.is_packed = false,
            _ => {}
        }
    }

    pub fn disable(&mut self, parameter: Parameter) {
        self.enabled &= !(1 << parameter as u16);
    }

    pub fn has(&self, parameter: Parameter) -> bool {
        self.enabled & 1 << parameter as u16 != 0
    }

    /// Tells the board which of its optional iterators to use, as hints do in Glide 2.
    pub fn select_iterators(&self, state: &mut State) {
        state.tmus[0].has_own_w = self.has(Parameter::Q0);
        state.tmus[1].has_own_w = self.has(Parameter::Q1);
        state.has_second_coordinates = self.has(Parameter::St1);
        state.has_fog_coordinate = self.has(Parameter::Fog);
    }

    /// The vertex at `address`. A parameter that is off is never read: Q and W are then 1, a TMU's follow those of the
    /// chip before it, and the rest are 0.
    #[inline]
    pub fn read(&self, address: CArray<u8>, space: CoordinateSpace) -> Result<SourceVertex> {
        // The board needs a position, so 3dfx's library reads one even if it is off.
        let [x, y] = self.field(address, Parameter::Xy)?;
        let w = if space == CoordinateSpace::Clip { self.field_or(address, Parameter::W, 1.0)? } else { 1.0 };
        let ooz = self.field_or(address, Parameter::Z, 0.0)?;
        let fog = self.field_or(address, Parameter::Fog, 0.0)?;
        let [r, g, b, a] = self.color(address, space)?;

        let q = self.field_or(address, Parameter::Q, 1.0)?;
        let q0 = self.field_or(address, Parameter::Q0, q)?;
        let q1 = self.field_or(address, Parameter::Q1, q0)?;
        let [s0, t0] = self.field_or(address, Parameter::St0, [0.0; 2])?;
        let [s1, t1] = self.field_or(address, Parameter::St1, [s0, t0])?;
        let tmus = [TmuVertex { sow: s0, tow: t0, oow: q0 }, TmuVertex { sow: s1, tow: t1, oow: q1 }];

        Ok(SourceVertex { parameters: Vertex { x, y, z: fog, r, g, b, ooz, a, oow: q, tmus }, w })
    }

    /// Red, green, blue and alpha, from 0 to 255.
    #[inline]
    fn color(&self, address: CArray<u8>, space: CoordinateSpace) -> Result<[f32; 4]> {
        if self.is_packed {
            let packed = self.field_or(address, Parameter::PackedArgb, 0)?;
            return Ok(ColorFormat::Argb.rgba(packed).map(f32::from));
        }
        let [red, green, blue] = self.field_or(address, Parameter::Rgb, [0.0; 3])?;
        let alpha = self.field_or(address, Parameter::Alpha, 0.0)?;
        let scale = if space == CoordinateSpace::Clip { 255.0 } else { 1.0 };
        Ok([red, green, blue, alpha].map(|channel: f32| channel * scale))
    }

    #[inline]
    fn field_or<T: FromBytes>(&self, address: CArray<u8>, parameter: Parameter, default: T) -> Result<T> {
        if self.has(parameter) { self.field(address, parameter) } else { Ok(default) }
    }

    #[inline]
    fn field<T: FromBytes>(&self, address: CArray<u8>, parameter: Parameter) -> Result<T> {
        address.offset(self.offsets[parameter as usize] as isize)?.read_unaligned()
    }
}
