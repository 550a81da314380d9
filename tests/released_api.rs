//! Every public item of release 0.1.0, with its signature, fields, variants and traits.
//!
//! The compiler is the test: if this file stops compiling, so do programs that were written against the release. Lines
//! may be added when a release adds items, and are never changed or removed. A function with an `impl Trait` in its
//! signature has no pointer type, so a function with the same signature calls it instead.

#![allow(dead_code, clippy::type_complexity, reason = "signatures are spelt out for the compiler, and never called")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

/// The type implements each of the traits.
macro_rules! implements {
    ($type:ty: $($bound:path),+) => {
        const _: () = {
            const fn check<T: $($bound +)+ Sized>() {}
            check::<$type>()
        };
    };
}

/// The struct has these public fields, of exactly these types.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ $(,)? }) => {
        $(const _: for<'a> fn(&'a mut $type) -> &'a mut $field_type = |value| &mut value.$field;)+
    };
}

/// The struct has these fields and no others, so that a literal builds it.
macro_rules! all_fields {
    ($type:ident { $($field:ident: $field_type:ty),+ $(,)? }) => {
        const _: fn($($field_type),+) -> $type = |$($field),+| $type { $($field),+ };
    };
}

/// The enum has these variants, which cast to these numbers.
macro_rules! discriminants {
    ($type:ident { $($variant:ident = $number:literal),+ $(,)? }) => {
        $(const _: () = assert!($type::$variant as u8 == $number);)+
    };
}

/// The enum has these variants and no others, so that a `match` needs no wildcard.
macro_rules! exhaustive {
    ($type:ident { $($variant:ident = $number:literal),+ $(,)? }) => {
        discriminants!($type { $($variant = $number),+ });
        const _: fn($type) = |($($type::$variant)|+)| ();
    };
}

mod root {
    use std::io::Read;
    use std::path::{Path, PathBuf};

    use rastrum::{
        Axis, Blank, Bounds, Cull, Dialect, Error, ErrorKind, Filter, Fog, Look, Mesh, Model, Node, OpenOptions,
        Picture, Renderer, RendererOptions, Report, Result, Settings, Shading, Side, Simd, Sort, Viewpoint,
    };

    use super::*;

    implements!(Axis: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    exhaustive!(Axis { X = 0, Y = 1, Z = 2, MinusX = 3, MinusY = 4, MinusZ = 5 });

    implements!(Blank: Clone, Debug, Display, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Blank] = &[Blank::OutOfView, Blank::FacingAway, Blank::TooThin];

    implements!(Cull: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Cull] = &[Cull::Back, Cull::None];

    implements!(Dialect: Clone, Debug, Hash, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Dialect] = &[Dialect::Rend386, Dialect::BlackArt, Dialect::Gurus];
    const _: &[Dialect] = Dialect::ALL;
    const _: fn(Dialect) -> &'static str = Dialect::name;

    implements!(ErrorKind: Clone, Debug, Hash, PartialEq, Copy, Eq, AutoTraits);
    const _: &[ErrorKind] = &[ErrorKind::Input, ErrorKind::Output, ErrorKind::Usage];

    implements!(Filter: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Filter] = &[Filter::Nearest, Filter::Bilinear, Filter::Trilinear];

    implements!(Fog: Clone, Debug, PartialEq, Copy, AutoTraits);
    const _: &[Fog] = &[Fog::Off, Fog::Fitted];
    const _: fn(f64) -> Fog = Fog::Until;

    implements!(Look: Clone, Debug, Default, Hash, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Look] = &[Look::Modern, Look::Flythrough, Look::Spotlight, Look::Jaguar, Look::IRobot, Look::Voodoo];
    const _: &[Look] = Look::ALL;
    const _: fn(Look) -> &'static str = Look::name;
    const _: fn(Look) -> Option<[u32; 2]> = Look::native_size;

    implements!(Shading: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Shading] = &[Shading::Wire, Shading::Unlit, Shading::Flat, Shading::Gouraud, Shading::Smooth];
    const _: &[Shading] = Shading::ALL;
    const _: fn(Shading) -> &'static str = Shading::name;

    implements!(Side: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Side] = &[Side::Front, Side::Back, Side::Left, Side::Right, Side::Top, Side::Bottom, Side::Iso];

    implements!(Simd: Clone, Debug, Default, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Simd] = &[Simd::Auto, Simd::Avx512, Simd::Avx2, Simd::Sse4, Simd::Neon, Simd::Scalar];
    const _: fn(Simd) -> bool = Simd::is_available;
    const _: fn(Simd) -> &'static str = Simd::name;

    implements!(Sort: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Sort] = &[Sort::Painter, Sort::Depth];

    implements!(Bounds: Clone, Debug, PartialEq, Copy, AutoTraits);
    fields!(Bounds { min: [f64; 3], max: [f64; 3] });

    implements!(Error: Clone, Debug, Display, std::error::Error, AutoTraits);
    const _: fn(&Error) -> ErrorKind = Error::kind;

    implements!(Mesh: Clone, Debug, AutoTraits);
    fn mesh_new(positions: impl IntoIterator<Item = [f32; 3]>) -> Mesh {
        Mesh::new(positions)
    }
    fn mesh_polygons(this: Mesh, polygons: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Mesh {
        Mesh::polygons(this, polygons)
    }
    fn mesh_normals(this: Mesh, normals: impl IntoIterator<Item = [f32; 3]>) -> Mesh {
        Mesh::normals(this, normals)
    }
    const _: fn(Mesh, [u8; 4]) -> Mesh = Mesh::color;
    fn mesh_vertex_colors(this: Mesh, colors: impl IntoIterator<Item = [u8; 4]>) -> Mesh {
        Mesh::vertex_colors(this, colors)
    }
    fn mesh_texture(this: Mesh, picture: &Picture, coordinates: impl IntoIterator<Item = [f32; 2]>) -> Mesh {
        Mesh::texture(this, picture, coordinates)
    }

    implements!(Model: Debug, AutoTraits);
    fn model_from_meshes(meshes: impl IntoIterator<Item = Mesh>) -> Result<Model> {
        Model::from_meshes(meshes)
    }
    const _: fn(&mut Model, usize, [[f64; 4]; 4]) -> Result<()> = Model::set_transform;
    fn model_open(path: impl AsRef<Path>) -> Result<Model> {
        Model::open(path)
    }
    const _: fn() -> OpenOptions = Model::options;
    const _: fn(&Model) -> &str = Model::format;
    const _: fn(&Model) -> Option<Dialect> = Model::dialect;
    const _: fn(&Model) -> u64 = Model::polygon_count;
    const _: fn(&Model) -> u64 = Model::triangle_count;
    const _: fn(&Model) -> Option<Bounds> = Model::bounds;
    const _: fn(&Model, f64) -> Option<Bounds> = Model::bounds_at;
    const _: fn(&Model) -> f64 = Model::duration;
    const _: fn(&Model) -> u64 = Model::cell_count;
    fn model_cameras(this: &Model) -> impl Iterator<Item = &str> + Send + Sync {
        Model::cameras(this)
    }
    const _: fn(&Model) -> &[String] = Model::objects;
    fn model_nodes_at(this: &Model, time: f64) -> impl Iterator<Item = Node<'_>> + Send + Sync {
        Model::nodes_at(this, time)
    }
    const _: fn(&Model, f64) -> Model = Model::still;
    fn model_save(this: &Model, path: impl AsRef<Path>) -> Result<Vec<String>> {
        Model::save(this, path)
    }
    fn model_check_destination(path: impl AsRef<Path>) -> Result<()> {
        Model::check_destination(path)
    }
    const _: fn(&Model) -> Look = Model::look;
    const _: fn(&Model) -> bool = Model::is_world;
    const _: fn(&Model) -> bool = Model::is_collection;
    const _: fn(&Model) -> String = Model::disassembly;
    const _: fn(&Model) -> f64 = Model::pace;
    const _: fn(&Model, &Settings) -> Result<[u32; 2]> = Model::picture_size;
    const _: fn(&Model, &Settings) -> Result<Viewpoint> = Model::viewpoint;
    const _: fn(&Model, [f64; 3], [f64; 3], f64) -> [f64; 3] = Model::travel;
    const _: fn(&Model) -> &[String] = Model::warnings;

    implements!(Node<'static>: Clone, Debug, PartialEq, Copy, AutoTraits);
    fields!(Node<'static> { name: &'static str, position: [f64; 3] });

    implements!(OpenOptions: Clone, Debug, Default, AutoTraits);
    const _: fn(OpenOptions, Axis) -> OpenOptions = OpenOptions::up;
    const _: fn(OpenOptions, [u8; 4]) -> OpenOptions = OpenOptions::color;
    const _: fn(OpenOptions, Dialect) -> OpenOptions = OpenOptions::dialect;
    fn open_options_object(this: OpenOptions, name: impl Into<String>) -> OpenOptions {
        OpenOptions::object(this, name)
    }
    const _: fn(OpenOptions, u32) -> OpenOptions = OpenOptions::load_address;
    const _: fn(OpenOptions, u32) -> OpenOptions = OpenOptions::header_offset;
    const _: fn(OpenOptions, bool) -> OpenOptions = OpenOptions::relative_textures;
    fn open_options_hues(this: OpenOptions, initials: impl AsRef<str>) -> OpenOptions {
        OpenOptions::hues(this, initials)
    }
    const _: fn(OpenOptions, bool) -> OpenOptions = OpenOptions::open_lines;
    const _: fn(OpenOptions, &[u16]) -> OpenOptions = OpenOptions::mathbox_ram;
    fn open_options_palette(this: OpenOptions, path: impl Into<PathBuf>) -> OpenOptions {
        OpenOptions::palette(this, path)
    }
    fn open_options_backdrop(this: OpenOptions, path: impl Into<PathBuf>) -> OpenOptions {
        OpenOptions::backdrop(this, path)
    }
    const _: fn(OpenOptions, f64) -> OpenOptions = OpenOptions::scale;
    const _: fn(OpenOptions, usize) -> OpenOptions = OpenOptions::threads;
    fn open_options_allow_dir(this: OpenOptions, folder: impl Into<PathBuf>) -> OpenOptions {
        OpenOptions::allow_dir(this, folder)
    }
    const _: fn(OpenOptions, u64) -> OpenOptions = OpenOptions::max_file_size;
    const _: fn(OpenOptions, u64) -> OpenOptions = OpenOptions::max_triangles;
    const _: fn(OpenOptions, u32) -> OpenOptions = OpenOptions::max_texture_size;
    const _: fn(OpenOptions, usize) -> OpenOptions = OpenOptions::max_nesting;
    const _: fn(OpenOptions, usize) -> OpenOptions = OpenOptions::max_includes;
    fn open_options_open(this: &OpenOptions, path: impl AsRef<Path>) -> Result<Model> {
        OpenOptions::open(this, path)
    }
    fn open_options_read(this: &OpenOptions, path: impl AsRef<Path>, stream: impl Read) -> Result<Model> {
        OpenOptions::read(this, path, stream)
    }
    const _: fn(&OpenOptions, &str, &[u8], &[(&str, &[u8])]) -> Result<Model> = OpenOptions::from_memory;

    implements!(Picture: Clone, Debug, AutoTraits);
    const _: fn(u32, u32) -> Result<Picture> = Picture::new;
    fn picture_open(path: impl AsRef<Path>) -> Result<Picture> {
        Picture::open(path)
    }
    const _: fn(&Picture) -> u32 = Picture::width;
    const _: fn(&Picture) -> u32 = Picture::height;
    const _: fn(&Picture) -> &[[u8; 4]] = Picture::pixels;
    const _: fn(&mut Picture) -> &mut [[u8; 4]] = Picture::pixels_mut;
    const _: fn(&Picture) -> &[u8] = Picture::bytes;
    const _: fn(&Picture) -> Report = Picture::report;
    const _: fn(&Picture, &str) -> Result<Vec<u8>> = Picture::encode;
    fn picture_save(this: &Picture, path: impl AsRef<Path>) -> Result<()> {
        Picture::save(this, path)
    }
    fn picture_check_destination(path: impl AsRef<Path>) -> Result<()> {
        Picture::check_destination(path)
    }

    implements!(Renderer: Debug, Send, Sync, Unpin);
    const _: fn() -> Result<Renderer> = Renderer::new;
    const _: fn() -> RendererOptions = Renderer::options;
    const _: fn(&Renderer) -> usize = Renderer::threads;
    const _: fn(&Renderer) -> Simd = Renderer::simd;
    const _: fn(&Settings) -> Result<()> = Renderer::check;
    const _: fn(&mut Renderer, &Model, &Settings) -> Result<Picture> = Renderer::render;
    const _: fn(&mut Renderer, &Model, &Settings, &mut [[u8; 4]]) -> Result<Report> = Renderer::render_into;
    const _: fn(&mut Renderer, &Model, &Settings) -> Result<Vec<f32>> = Renderer::depths;
    const _: fn(&mut Renderer, &Model, &Settings) -> Result<Vec<[f32; 3]>> = Renderer::normals;
    const _: fn(&mut Renderer, &Model, &Settings) -> Result<Vec<u32>> = Renderer::ids;

    implements!(RendererOptions: Clone, Debug, Default, AutoTraits);
    const _: fn(RendererOptions, usize) -> RendererOptions = RendererOptions::threads;
    const _: fn(RendererOptions, Simd) -> RendererOptions = RendererOptions::simd;
    const _: fn(&RendererOptions) -> Result<Renderer> = RendererOptions::build;

    implements!(Report: Clone, Debug, Default, Copy, AutoTraits);
    const _: fn(&Report) -> Option<Blank> = Report::blank;
    fn report_warnings(this: &Report) -> impl Iterator<Item = String> + Send + Sync + use<> {
        Report::warnings(this)
    }

    implements!(Settings: Clone, Debug, Default, PartialEq, AutoTraits);
    const _: fn() -> Settings = Settings::new;
    const _: fn(Settings, u32, u32) -> Settings = Settings::size;
    const _: fn(Settings, [u8; 4]) -> Settings = Settings::background;
    const _: fn(Settings, bool) -> Settings = Settings::antialias;
    const _: fn(Settings, [f64; 3]) -> Settings = Settings::eye;
    const _: fn(Settings, [f64; 3]) -> Settings = Settings::target;
    const _: fn(Settings, f64) -> Settings = Settings::fov;
    const _: fn(Settings, f64) -> Settings = Settings::near;
    const _: fn(Settings, f64) -> Settings = Settings::far;
    const _: fn(Settings, f64) -> Settings = Settings::turn;
    const _: fn(Settings, f64) -> Settings = Settings::time;
    fn settings_camera(this: Settings, name: impl AsRef<str>) -> Settings {
        Settings::camera(this, name)
    }
    const _: fn(Settings, f64) -> Settings = Settings::roll;
    const _: fn(Settings, bool) -> Settings = Settings::native;
    const _: fn(Settings, Sort) -> Settings = Settings::sort;
    const _: fn(Settings, Look) -> Settings = Settings::look;
    const _: fn(Settings, Shading) -> Settings = Settings::shading;
    const _: fn(Settings, bool) -> Settings = Settings::textures;
    const _: fn(Settings, [f64; 3]) -> Settings = Settings::light;
    const _: fn(Settings, f32) -> Settings = Settings::ambient;
    const _: fn(Settings, Filter) -> Settings = Settings::filter;
    const _: fn(Settings, Cull) -> Settings = Settings::cull;
    const _: fn(Settings, Side) -> Settings = Settings::view;
    const _: fn(Settings, bool) -> Settings = Settings::orthographic;
    const _: fn(Settings, bool) -> Settings = Settings::edges;
    const _: fn(Settings, Fog) -> Settings = Settings::fog;

    implements!(Viewpoint: Clone, Debug, PartialEq, Copy, AutoTraits);
    fields!(Viewpoint { eye: [f64; 3], target: [f64; 3], roll: f64, fov: f64 });

    const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
    const _: fn(Result<u8, ()>) -> std::result::Result<u8, ()> = |result| result;
}

mod glide {
    use rastrum::Simd;
    use rastrum::glide::{
        Aspect, Blend, Buffer, Camera, Chain, Combine, Compare, Cull, DepthMode, Device, Dither, Factor, Fog, Format,
        Function, Levels, Local, Mipmap, Origin, Other, State, Statistics, TMU_BYTES, Tmu, TmuVertex, Vertex,
        fog_distance, fog_table,
    };
    use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, TryFromBytes};

    use super::*;

    const _: u32 = TMU_BYTES;
    const _: () = assert!(TMU_BYTES == 4_194_304);

    implements!(Aspect: Clone, Debug, Hash, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Aspect { Wide8 = 0, Wide4 = 1, Wide2 = 2, Square = 3, Tall2 = 4, Tall4 = 5, Tall8 = 6 });

    implements!(Blend: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Blend {
        Zero = 0,
        SourceAlpha = 1,
        OtherSide = 2,
        DestinationAlpha = 3,
        One = 4,
        OneMinusSourceAlpha = 5,
        OneMinusOtherSide = 6,
        OneMinusDestinationAlpha = 7,
        Special = 15,
    });

    implements!(Buffer: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Buffer { Front = 0, Back = 1, Aux = 2 });

    implements!(Compare: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Compare {
        Never = 0,
        Less = 1,
        Equal = 2,
        LessOrEqual = 3,
        Greater = 4,
        NotEqual = 5,
        GreaterOrEqual = 6,
        Always = 7,
    });

    implements!(Cull: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Cull { None = 0, Negative = 1, Positive = 2 });

    implements!(DepthMode: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(DepthMode { Off = 0, Z = 1, W = 2, ZAgainstBias = 3, WAgainstBias = 4 });

    implements!(Dither: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Dither { Off = 0, TwoByTwo = 1, FourByFour = 2 });

    implements!(Factor: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Factor {
        Zero = 0,
        Local = 1,
        OtherAlpha = 2,
        LocalAlpha = 3,
        TextureAlpha = 4,
        TextureColor = 5,
        One = 8,
        OneMinusLocal = 9,
        OneMinusOtherAlpha = 10,
        OneMinusLocalAlpha = 11,
        OneMinusTextureAlpha = 12,
        OneMinusTextureColor = 13,
    });

    implements!(Fog: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Fog { Off = 0, IteratedAlpha = 1, Table = 2, IteratedZ = 3 });

    implements!(Format: Clone, Debug, Hash, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    discriminants!(Format {
        Rgb332 = 0,
        Yiq422 = 1,
        Alpha8 = 2,
        Intensity8 = 3,
        AlphaIntensity44 = 4,
        Palette8 = 5,
        Argb8332 = 8,
        Ayiq8422 = 9,
        Rgb565 = 10,
        Argb1555 = 11,
        Argb4444 = 12,
        AlphaIntensity88 = 13,
        AlphaPalette88 = 14,
    });
    const _: fn(Format) -> usize = Format::bytes;
    const _: fn(Format) -> bool = Format::has_palette;
    const _: fn(Format) -> bool = Format::has_ncc_table;

    implements!(Function: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Function {
        Zero = 0,
        Local = 1,
        LocalAlpha = 2,
        ScaleOther = 3,
        ScaleOtherAddLocal = 4,
        ScaleOtherAddLocalAlpha = 5,
        ScaleOtherMinusLocal = 6,
        Blend = 7,
        ScaleOtherMinusLocalAddLocalAlpha = 8,
        ScaleMinusLocalAddLocal = 9,
        ScaleMinusLocalAddLocalAlpha = 16,
    });

    implements!(Levels: Clone, Debug, Hash, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Levels { Even = 1, Odd = 2, Both = 3 });

    implements!(Local: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Local { Iterated = 0, Constant = 1, Depth = 2 });

    implements!(Mipmap: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Mipmap { Off = 0, Nearest = 1, NearestDithered = 2 });

    implements!(Origin: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Origin { UpperLeft = 0, LowerLeft = 1 });

    implements!(Other: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    exhaustive!(Other { Iterated = 0, Texture = 1, Constant = 2 });

    const _: fn(usize) -> f32 = fog_distance;

    fn call_fog_table(share_at: impl Fn(f32) -> f32) -> [u8; 64] {
        fog_table(share_at)
    }

    implements!(Camera: Clone, Debug, Default, PartialEq, Copy, AutoTraits);
    const _: fn(Camera, [f32; 3], [f32; 3], [f32; 3]) -> Option<Camera> = Camera::looking_at;
    const _: fn(Camera, [f32; 4], f32, f32) -> Option<Camera> = Camera::with_frustum;
    const _: fn(&Camera, &Vertex, [u32; 2]) -> Option<Vertex> = Camera::project;
    const _: fn(&Camera, &mut Device, [&Vertex; 3]) = Camera::draw;

    implements!(Chain: Clone, Debug, Hash, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    all_fields!(Chain { format: Format, aspect: Aspect, largest: u8, smallest: u8, levels: Levels });
    const _: fn(Format, u32, u32) -> Chain = Chain::nearest;
    fn chain_lods(this: Chain) -> impl Iterator<Item = u8> + Clone + Send + Sync {
        Chain::lods(this)
    }
    const _: fn(Chain, u8) -> bool = Chain::holds;
    const _: fn(Chain, u8) -> [usize; 2] = Chain::size;
    const _: fn(Chain, u8) -> usize = Chain::host_bytes;
    const _: fn(Chain) -> usize = Chain::tmu_bytes;

    implements!(Combine: Clone, Debug, IntoBytes, PartialEq, TryFromBytes, Copy, Eq, Immutable, AutoTraits);
    all_fields!(Combine { function: Function, factor: Factor, local: Local, other: Other, invert: bool });
    const _: Combine = Combine::LOCAL;
    const _: Combine = Combine::MODULATE;
    const fn combine_new(function: Function) -> Combine {
        Combine::new(function)
    }

    implements!(Device: Debug, Send, Sync, Unpin);
    const _: fn(u32, u32) -> Option<Device> = Device::new;
    const _: fn(u32, u32, usize, Simd) -> Option<Device> = Device::on_processor;
    const _: fn(&Device) -> [u32; 2] = Device::size;
    const _: fn(&Device) -> &State = Device::state;
    const _: fn(&mut Device) -> &mut State = Device::state_mut;
    const _: fn(&mut Device, [u8; 64]) = Device::set_fog_table;
    const _: fn(&mut Device, usize, u32, Chain, &[u8]) = Device::download;
    const _: fn(&mut Device, usize, u32, Chain, u8, usize, &[u8]) = Device::download_rows;
    const _: fn(&mut Device, usize, u8, &[[u8; 3]]) = Device::set_palette;
    const _: fn(&mut Device, usize, bool, &[u32; 12]) = Device::set_ncc_table;
    const _: fn(&mut Device, [u8; 4], u16) = Device::clear;
    const _: fn(&mut Device) = Device::swap;
    const _: fn(&mut Device) = Device::finish;
    const _: fn(&Device) -> bool = Device::is_busy;
    const _: fn(&mut Device, Buffer, u32, &mut [u16]) = Device::read_row;
    const _: fn(&mut Device, Buffer, u32, &[u16]) = Device::write_row;
    const _: fn(&mut Device, Buffer) -> Vec<[u8; 4]> = Device::pixels;
    fn device_paint(this: &mut Device, pixel: impl Fn(u32, u32) -> Option<([u8; 4], u16)> + Sync) {
        Device::paint(this, pixel)
    }
    const _: fn(&mut Device) -> Statistics = Device::statistics;
    const _: fn(&mut Device, &Vertex, &Vertex, &Vertex) = Device::triangle;
    const _: fn(&mut Device, &[Vertex]) = Device::polygon;
    const _: fn(&mut Device, &[Vertex]) = Device::planar_polygon;
    const _: fn(&mut Device, &Vertex) = Device::point;
    const _: fn(&mut Device, &Vertex, &Vertex) = Device::line;
    const _: fn(&mut Device, &Vertex) = Device::smooth_point;
    const _: fn(&mut Device, &Vertex, &Vertex) = Device::smooth_line;
    const _: fn(&mut Device, &Vertex, &Vertex, &Vertex, [bool; 3]) = Device::smooth_triangle;
    const _: fn(&mut Device, &[Vertex]) = Device::smooth_polygon;

    implements!(State: Clone, Debug, Default, IntoBytes, PartialEq, TryFromBytes, Copy, Immutable, AutoTraits);
    fields!(State {
        tmus: [Tmu; 2],
        clip: [u16; 4],
        depth_bias: i16,
        constant_color: [u8; 4],
        flat_color: [u8; 3],
        is_flat: bool,
        fog_color: [u8; 3],
        fog: Fog,
        fog_omits_fog_color: bool,
        fog_omits_pixel_color: bool,
        chroma_key: [u8; 3],
        is_keyed: bool,
        color_combine: Combine,
        alpha_combine: Combine,
        alpha_picks_local: bool,
        alpha_test: Compare,
        alpha_reference: u8,
        blend: [Blend; 2],
        alpha_blend: [bool; 2],
        depth_mode: DepthMode,
        depth_test: Compare,
        writes_color: bool,
        writes_aux: bool,
        has_alpha_buffer: bool,
        dither: Dither,
        allows_mipmap_dither: bool,
        cull: Cull,
        origin: Origin,
        target: Buffer,
        has_second_coordinates: bool,
    });

    implements!(Statistics: Clone, Debug, Default, PartialEq, Copy, Eq, AutoTraits);
    fields!(Statistics {
        triangles: u64,
        triangles_drawn: u64,
        covered: u64,
        depth_failed: u64,
        keyed: u64,
        alpha_failed: u64,
        cleared: u64,
    });

    implements!(Tmu: Clone, Debug, Default, IntoBytes, PartialEq, TryFromBytes, Copy, Immutable, AutoTraits);
    fields!(Tmu {
        start: u32,
        bases: [u32; 4],
        is_multibase: bool,
        chain: Chain,
        uses_second_ncc_table: bool,
        clamps: [bool; 2],
        bilinear: [bool; 2],
        mipmap: Mipmap,
        blends_levels: bool,
        lod_bias: i8,
        detail_bias: i8,
        detail_scale: u8,
        detail_most: u8,
        has_own_w: bool,
        color_combine: Combine,
        alpha_combine: Combine,
    });
    const _: fn(&mut Tmu, Combine) = Tmu::set_combine;

    implements!(
        TmuVertex: Clone, Debug, Default, FromBytes, FromZeros, IntoBytes, PartialEq, TryFromBytes, Copy, Immutable, AutoTraits
    );
    all_fields!(TmuVertex { sow: f32, tow: f32, oow: f32 });

    implements!(
        Vertex: Clone, Debug, Default, FromBytes, FromZeros, IntoBytes, PartialEq, TryFromBytes, Copy, Immutable, AutoTraits
    );
    all_fields!(Vertex {
        x: f32,
        y: f32,
        z: f32,
        r: f32,
        g: f32,
        b: f32,
        ooz: f32,
        a: f32,
        oow: f32,
        tmus: [TmuVertex; 2],
    });
}

mod jaguar {
    use std::sync::Arc;

    use rastrum::Model;
    use rastrum::jaguar::{
        Bitmap, Light, Lights, Material, Matrix, Method, Object, Texture, decode_cry, encode_cry, object,
    };

    use super::*;

    implements!(Light: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    const _: fn([i16; 3], u16) -> Light = Light::Directional;
    const _: fn([i16; 3], u16) -> Light = Light::InScene;

    implements!(Method: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    const _: &[Method] =
        &[Method::WireFrame, Method::Gouraud, Method::PlainTextures, Method::FlatTextures, Method::GouraudTextures];

    const _: fn(u16) -> [u8; 4] = decode_cry;

    const _: fn([u8; 3]) -> u16 = encode_cry;

    const _: fn(&Model) -> Object = object;

    implements!(Bitmap: Clone, Debug, Default, AutoTraits);
    const _: fn(u32, u32) -> Option<Bitmap> = Bitmap::new;
    const _: fn(&mut Bitmap, u16) = Bitmap::clear;
    const _: fn(&Bitmap) -> &[u16] = Bitmap::pixels;
    const _: fn(&Bitmap) -> &[u16] = Bitmap::depths;
    const _: fn(&mut Bitmap, &Object, &Matrix, &Matrix, &Lights, Method) = Bitmap::draw;

    implements!(Lights: Clone, Debug, Default, PartialEq, Eq, AutoTraits);
    const _: fn(u16, &[Light]) -> Lights = Lights::new;

    implements!(Material: Clone, Debug, Default, PartialEq, Eq, AutoTraits);
    fields!(Material { color: u16, texture: Option<Arc<Texture>> });

    implements!(Matrix: Clone, Debug, PartialEq, Copy, Eq, AutoTraits);
    all_fields!(Matrix { axes: [[i16; 3]; 3], position: [i16; 3] });
    const _: Matrix = Matrix::IDENTITY;
    const _: fn([i32; 3], [i16; 3]) -> Matrix = Matrix::new;

    implements!(Object: Clone, Debug, PartialEq, Eq, AutoTraits);
    const _: fn(&mut Object) -> &mut Vec<Material> = Object::materials_mut;

    implements!(Texture: Clone, Debug, PartialEq, Eq, AutoTraits);
    const _: fn(u32, Vec<u16>) -> Option<Texture> = Texture::new;
    const _: fn(&Texture) -> [u32; 2] = Texture::size;
    const _: fn(&Texture) -> &[u16] = Texture::pixels;
}
