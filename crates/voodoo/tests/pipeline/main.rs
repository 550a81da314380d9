//! Random states and triangles, held bit for bit to a scalar model at every instruction set.

mod model;
mod random;

use model::{HEIGHT, Model, TextureMemory, WIDTH};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use random::Random;
use rastrum_raster::simd::InstructionSet;
use rastrum_texels::ncc_lookup;
use rastrum_voodoo::{Buffer, Camera, Chain, Device, Fog, Format, Origin, TMU_BYTES, Vertex};

/// What programs add to a coordinate so that the float's rounding snaps it to sixteenths.
const SNAP_BIAS: f32 = 786_432.0;

/// Draws a few triangles in each of four states, over noise and with downloads between them, and compares every
/// pixel of both buffers.
fn compare_with_model(mut random: Random) {
    let chain = random.chain();
    // The chain may lie across two pages, or across the end of the memory.
    let start = TMU_BYTES - random.below(20_000);
    let origin = random.any();
    let mut model = Model {
        color: random.words(WIDTH * HEIGHT),
        aux: random.words(WIDTH * HEIGHT),
        memory: TextureMemory {
            texels: random.texels(),
            palette: [[0; 4]; 256],
            is_palette_6666: false,
            ncc_table: [[0; 3]; 256],
        },
        fog_table: random.bytes(),
    };
    let mut devices: Vec<_> =
        InstructionSet::available().map(|set| device_like(&model, start, chain, origin, set)).collect();
    download_tables(&mut random, chain.format, &mut model.memory, &mut devices);

    for _ in 0..4 {
        let mut state = random.state(chain, origin);
        for tmu in &mut state.tmus {
            tmu.start = start;
        }
        let snap_bias = if random.one_in(4) { SNAP_BIAS } else { 0.0 };
        for device in &mut devices {
            *device.state_mut() = state;
        }
        for _ in 0..=random.below(4) {
            match random.below(16) {
                0 => download_tables(&mut random, chain.format, &mut model.memory, &mut devices),
                1 => download_row(&mut random, start, chain, &mut model.memory, &mut devices),
                _ => {}
            }
            let mut corners = random.triangle(snap_bias);
            if !state.has_fog_coordinate || state.fog != Fog::Table {
                // What the state does not need may hold anything.
                corners = corners.map(|corner| Vertex { z: f32::NAN, ..corner });
            }
            let [a, b, c] = corners;
            model.triangle(&state, [a, b, c]);
            for device in &mut devices {
                device.triangle(&a, &b, &c);
            }
        }
    }

    for (device, set) in devices.iter_mut().zip(InstructionSet::available()) {
        for (buffer, expected) in [(Buffer::Aux, &model.aux), (Buffer::Back, &model.color)] {
            for (y, expected) in expected.chunks(WIDTH).enumerate() {
                let mut found = [0; WIDTH];
                device.read_row(buffer, row_from_top(origin, y), &mut found);
                assert_eq!(found, expected, "{:?}, {buffer:?}, row {y}", set.simd());
            }
        }
    }
}

/// Gives the model and each TMU a new palette and a new NCC table.
fn download_tables(random: &mut Random, format: Format, memory: &mut TextureMemory, devices: &mut [Device]) {
    let packed = std::array::from_fn(|_| u32::from_le_bytes(random.bytes()));
    memory.ncc_table = ncc_lookup(&packed);
    memory.palette = std::array::from_fn(|_| random.bytes());
    memory.is_palette_6666 = format == Format::Palette6666 || (format == Format::Palette8 && random.any());
    for device in devices {
        for tmu in 0..2 {
            device.set_ncc_table(tmu, false, &packed);
            if memory.is_palette_6666 {
                device.set_palette_6666(tmu, 0, &memory.palette);
            } else {
                device.set_palette(tmu, 0, &memory.palette.map(|[red, green, blue, _]| [red, green, blue]));
            }
        }
    }
}

/// Replaces one row of one of the larger mipmaps, in the model and in each TMU.
fn download_row(random: &mut Random, start: u32, chain: Chain, memory: &mut TextureMemory, devices: &mut [Device]) {
    let lod = chain.largest + random.below(2) as u8;
    let [width, height] = chain.size(lod);
    let y = random.below(height as u32) as usize;
    let row_bytes = width * chain.format.bytes();
    let level_start: usize = (chain.largest..lod).map(|larger| chain.host_bytes(larger)).sum();
    let row = &mut memory.texels[level_start + y * row_bytes..][..row_bytes];
    row.copy_from_slice(&random.bytes::<128>()[..row_bytes]);
    for device in devices {
        for tmu in 0..2 {
            device.download_rows(tmu, start, chain, lod, y, row);
        }
    }
}

/// A device that has the model's textures, fog table and pixels.
fn device_like(model: &Model, start: u32, chain: Chain, origin: Origin, set: InstructionSet) -> Device {
    let mut device = Device::on_processor(WIDTH as u32, HEIGHT as u32, 2, set.simd()).unwrap();
    for tmu in 0..2 {
        device.download(tmu, start, chain, &model.memory.texels);
    }
    device.set_fog_table(model.fog_table);
    for (buffer, values) in [(Buffer::Back, &model.color), (Buffer::Aux, &model.aux)] {
        for (y, row) in values.chunks(WIDTH).enumerate() {
            device.write_row(buffer, row_from_top(origin, y), row);
        }
    }
    device
}

fn row_from_top(origin: Origin, y: usize) -> u32 {
    match origin {
        Origin::UpperLeft => y as u32,
        Origin::LowerLeft => (HEIGHT - 1 - y) as u32,
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1996), ..ProptestConfig::with_cases(600) })]

    #[test]
    fn the_device_draws_what_the_model_does(rng in Just(()).prop_perturb(|(), rng| rng)) {
        compare_with_model(Random(rng));
    }
}

#[test]
fn the_camera_projects_the_worked_example() {
    let camera = Camera::default().looking_at([6.0, 2.0, 3.0], [1.0, 2.0, 3.0], [0.0, 1.0, 0.0]).unwrap();
    let seen = camera.project(&Vertex { x: 1.0, y: 3.0, z: 3.0, ..Vertex::default() }, [800, 600]).unwrap();
    assert_eq!([seen.x, seen.y, seen.ooz].map(f32::round), [400.0, 380.0, 13107.0]);
    assert_eq!(camera.project(&Vertex { x: 5.5, y: 2.0, z: 3.0, ..Vertex::default() }, [800, 600]), None);
}
