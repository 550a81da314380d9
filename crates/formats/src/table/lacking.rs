//! The model formats that are known and cannot be read, so that a refusal can name one and say what to export instead.

use crate::base::error::{Error, quoted};
use crate::base::files::{Archive, extension, file_name};

/// How much of a file is searched for a [`Signature::Within`].
const SEARCHED_BYTES: usize = 1024;

const EXPORT_SCENE: &str = "export it as glTF or FBX";
const EXPORT_MESH: &str = "convert it to glTF or OBJ";
const EXPORT_SOLID: &str = "export a mesh from a CAD program, as STL, 3MF or glTF";
const EXPORT_POINTS: &str = "convert it to PLY";
const USE_UNSLICED: &str = "use the STL or 3MF that it was sliced from";
const UNPACK: &str = "unpack it, or pack it as a zip";

struct Lacking {
    /// What such a file is, with its article.
    description: &'static str,
    /// In lower case.
    extensions: &'static [&'static str],
    signatures: &'static [Signature],
    advice: &'static str,
}

enum Signature {
    /// The file begins with these bytes, after any byte-order mark.
    Start(&'static [u8]),
    /// These bytes come early in the file.
    Within(&'static [u8]),
}

use Signature::{Start, Within};

const fn row(
    description: &'static str,
    extensions: &'static [&'static str],
    signatures: &'static [Signature],
    advice: &'static str,
) -> Lacking {
    Lacking { description, extensions, signatures, advice }
}

/// The first row that fits is taken, so IFC comes before STEP, whose syntax it has.
const LACKING: &[Lacking] = &[
    // Computer-aided design.
    row("an IFC building model", &["ifc", "ifczip", "ifcxml"], &[Within(b"(('IFC")], EXPORT_MESH),
    row("a STEP file", &["step", "stp", "stpz", "p21"], &[Start(b"ISO-10303-21")], EXPORT_SOLID),
    row(
        "an IGES file",
        &["iges", "igs"],
        &[Within(b"S      1\n"), Within(b"S      1\r"), Within(b"S0000001")],
        EXPORT_SOLID,
    ),
    row("a Rhino 3DM file", &["3dm"], &[Start(b"3D Geometry File Format")], EXPORT_SOLID),
    row(
        "a SketchUp file",
        &["skp"],
        &[Start(b"\xff\xfe\xff\x0eS\0k\0e\0t\0c\0h\0U\0p\0")],
        "export it as glTF, Collada or OBJ",
    ),
    row("an AutoCAD DWG drawing", &["dwg"], &[Start(b"AC10")], EXPORT_SOLID),
    row(
        "an AutoCAD DXF drawing",
        &["dxf"],
        &[Start(b"AutoCAD Binary DXF"), Within(b"0\nSECTION\n"), Within(b"0\r\nSECTION\r")],
        EXPORT_SOLID,
    ),
    row("a SolidWorks file", &["sldprt", "sldasm"], &[], EXPORT_SOLID),
    row("a Fusion F3D file", &["f3d", "f3z"], &[], EXPORT_SOLID),
    row("an Inventor file", &["ipt", "iam"], &[], EXPORT_SOLID),
    row("a CATIA file", &["catpart", "catproduct", "3dxml"], &[Start(b"V5_CFV2")], EXPORT_SOLID),
    row("a Creo or NX part", &["prt"], &[Start(b"#UGC:")], EXPORT_SOLID),
    row("a Parasolid file", &["x_t", "x_b"], &[Within(b"**PARASOLID")], EXPORT_SOLID),
    row("an ACIS file", &["sat", "sab"], &[Start(b"ACIS BinaryFile")], EXPORT_SOLID),
    row("a JT file", &["jt"], &[], EXPORT_SOLID),
    row("an Open CASCADE BREP file", &["brep"], &[Within(b"CASCADE Topology V")], EXPORT_SOLID),
    row("a FreeCAD document", &["fcstd"], &[], EXPORT_SOLID),
    row("an OpenSCAD program", &["scad"], &[], "render it in OpenSCAD, and export STL or 3MF"),
    row("a Revit file", &["rvt", "rfa"], &[], "export it as FBX or OBJ"),
    // Modelling and animation.
    row("a USD file", &["usd", "usda", "usdc", "usdz"], &[Start(b"#usda "), Start(b"PXR-USDC")], EXPORT_SCENE),
    row("a Blender file", &["blend", "blend1"], &[Start(b"BLENDER")], EXPORT_SCENE),
    row("a 3ds Max scene", &["max"], &[], EXPORT_SCENE),
    row("a Cinema 4D scene", &["c4d"], &[Within(b"C4DC4D6")], EXPORT_SCENE),
    row("a Maya scene", &["ma", "mb"], &[Start(b"//Maya ASCII"), Within(b"MayaFOR")], EXPORT_SCENE),
    row("a Houdini file", &["hip", "hipnc", "hiplc", "bgeo"], &[], EXPORT_SCENE),
    row("a ZBrush file", &["ztl", "zpr"], &[], EXPORT_SCENE),
    row("an Alembic file", &["abc"], &[Start(b"Ogawa")], EXPORT_SCENE),
    row(
        "a LightWave or Modo file",
        &["lwo", "lws", "lxo"],
        &[Start(b"LWSC"), Within(b"LWO2TAGS"), Within(b"LWOBPNTS")],
        EXPORT_SCENE,
    ),
    row("an X3D file", &["x3d", "x3db", "x3dv", "x3dz"], &[Start(b"#X3D V"), Within(b"<X3D")], EXPORT_MESH),
    row("a VRML file", &["wrl", "wrz", "vrml"], &[Start(b"#VRML V")], EXPORT_MESH),
    row("an AC3D file", &["ac", "ac3d"], &[Start(b"AC3D")], EXPORT_MESH),
    row("an ASE file", &["ase"], &[Start(b"*3DSMAX_ASCIIEXPORT")], EXPORT_MESH),
    row("an OpenGEX file", &["ogex"], &[], EXPORT_MESH),
    row("a U3D file", &["u3d"], &[Start(b"U3D\0")], EXPORT_MESH),
    row("a BVH motion capture", &["bvh"], &[Start(b"HIERARCHY")], "export a model that plays it as glTF or FBX"),
    // Games.
    row("a Quake MD2 model", &["md2"], &[Start(b"IDP2")], EXPORT_MESH),
    row("a Quake MD3 model", &["md3"], &[Start(b"IDP3")], EXPORT_MESH),
    row("a Doom 3 MD5 model", &["md5mesh", "md5anim"], &[Start(b"MD5Version")], EXPORT_MESH),
    row("an MDL model", &["mdl"], &[Start(b"IDPO"), Start(b"IDST")], EXPORT_MESH),
    row("a Valve SMD model", &["smd"], &[], EXPORT_MESH),
    row("a MikuMikuDance PMX or PMD model", &["pmx", "pmd"], &[Start(b"PMX "), Start(b"Pmd\0")], EXPORT_MESH),
    row("a DirectX X file", &["x"], &[Start(b"xof 03")], EXPORT_MESH),
    row("a MilkShape model", &["ms3d"], &[Start(b"MS3D000000")], EXPORT_MESH),
    row("a Blitz3D model", &["b3d"], &[Start(b"BB3D")], EXPORT_MESH),
    row("an Inter-Quake model", &["iqm"], &[Start(b"INTERQUAKEMODEL")], EXPORT_MESH),
    row("a MagicaVoxel model", &["vox"], &[Start(b"VOX ")], "export it as OBJ or PLY"),
    row("an LDraw model", &["ldr", "mpd"], &[], EXPORT_MESH),
    row("a Unity or Unreal asset", &["unitypackage", "uasset"], &[Start(b"UnityFS")], EXPORT_SCENE),
    // Scans and simulations.
    row("a LAS or LAZ point cloud", &["las", "laz"], &[Start(b"LASF")], EXPORT_POINTS),
    row("an E57 point cloud", &["e57"], &[Start(b"ASTM-E57")], EXPORT_POINTS),
    row("a PCD point cloud", &["pcd"], &[Start(b"# .PCD")], EXPORT_POINTS),
    row("an XYZ, PTS or PTX point cloud", &["xyz", "pts", "ptx"], &[], EXPORT_POINTS),
    row("a packed file of Gaussian splats", &["ksplat", "spz", "sog"], &[], EXPORT_POINTS),
    row(
        "a VTK file",
        &["vtk", "vtp", "vtu"],
        &[Start(b"# vtk DataFile"), Within(b"<VTKFile")],
        "save its surface as PLY or STL",
    ),
    row("a bare Draco mesh", &["drc"], &[Start(b"DRACO")], "convert it to glTF or PLY"),
    // Printing.
    row("an AMF file", &["amf"], &[Within(b"<amf")], "export it as 3MF or STL"),
    row(
        "a G-code toolpath",
        &["gcode", "gco", "bgcode"],
        &[Start(b"GCDE"), Start(b";FLAVOR:"), Start(b"; generated by PrusaSlicer")],
        USE_UNSLICED,
    ),
    row("a resin printer's slices", &["ctb", "sl1", "sl1s"], &[], USE_UNSLICED),
    // Archives.
    row("a RAR archive", &["rar"], &[Start(b"Rar!\x1a\x07")], UNPACK),
    row("a 7z archive", &["7z"], &[Start(b"7z\xbc\xaf\x27\x1c")], UNPACK),
];

impl Signature {
    fn is_in(&self, head: &[u8]) -> bool {
        match *self {
            Start(bytes) => head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).starts_with(bytes),
            Within(bytes) => memchr::memmem::find(head, bytes).is_some(),
        }
    }
}

fn for_name(name: &str) -> Option<&'static Lacking> {
    let extension = extension(name);
    LACKING.iter().find(|format| format.extensions.contains(&extension.as_str()))
}

fn for_content(bytes: &[u8]) -> Option<&'static Lacking> {
    // What shows through a zip belongs to one of its members.
    if Archive::is_one(bytes) {
        return None;
    }
    let head = &bytes[..bytes.len().min(SEARCHED_BYTES)];
    LACKING.iter().find(|format| format.signatures.iter().any(|signature| signature.is_in(head)))
}

/// The refusal of a file that failed to be read with `error`. If its signature or else its extension is that of a known
/// format, that is the true cause, whichever reader may have tried it.
pub(super) fn explain(error: Error, name: &str, bytes: &[u8]) -> Error {
    match for_content(bytes).or_else(|| for_name(name)) {
        Some(Lacking { description, advice, .. }) if !bytes.is_empty() => {
            Error::new(name, format_args!("this is {description}, which cannot be read; {advice}"))
        }
        _ => error,
    }
}

/// The refusal of a zip that holds no model which can be read, if one of its members' `paths` names a known format.
pub(super) fn refusal_of_zip<'a>(name: &str, paths: impl IntoIterator<Item = &'a str>) -> Option<Error> {
    let (path, format) = paths.into_iter().find_map(|path| Some((path, for_name(path)?)))?;
    let Lacking { description, advice, .. } = format;
    let member = quoted(file_name(path));
    Some(Error::new(name, format_args!("the zip holds {member}, {description}, which cannot be read; {advice}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::formats::readable_model_extensions;

    #[test]
    fn no_extension_is_listed_twice_or_can_be_read() {
        let mut extensions = readable_model_extensions();
        extensions.extend(LACKING.iter().flat_map(|format| format.extensions));
        extensions.sort_unstable();
        assert!(extensions.is_sorted_by(|a, b| a < b), "{extensions:?}");
    }
}
