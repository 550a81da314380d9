//! Glide from Rust: a textured floor that runs off into fog, saved as `glide.png`.

use rastrum::Picture;
use rastrum::glide::{Buffer, Camera, Chain, Combine, Device, Fog, Format, Origin, TmuVertex, Vertex, fog_table};

const SKY: [u8; 3] = [150, 180, 230];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut device = Device::new(640, 480).ok_or("the board has no such size")?;
    let chain = Chain::nearest(Format::Intensity8, 2, 2);
    device.download(0, 0, chain, &[255, 90, 90, 255, 170]);
    device.set_fog_table(fog_table(|w| w / 30.0));

    let state = device.state_mut();
    (state.origin, state.color_combine) = (Origin::LowerLeft, Combine::MODULATE);
    (state.fog, state.fog_color) = (Fog::Table, SKY);
    (state.tmus[0].chain, state.tmus[0].clamps) = (chain, [false; 2]);
    state.tmus[0].set_combine(Combine::LOCAL);

    let camera = Camera::default().looking_at([0.0, 2.0, 0.0], [3.0, 0.0, -9.0], [0.0, 1.0, 0.0]).ok_or("no view")?;
    let corner = |x: f32, z: f32| Vertex {
        x,
        z,
        r: 255.0,
        g: 190.0,
        b: 120.0,
        tmus: [TmuVertex { sow: x * 128.0, tow: z * 128.0, oow: 0.0 }; 2],
        ..Vertex::default()
    };
    device.clear([SKY[0], SKY[1], SKY[2], 255], 0);
    camera.draw(&mut device, [&corner(-150.0, -40.0), &corner(0.0, 40.0), &corner(150.0, -40.0)]);
    device.swap();

    let mut picture = Picture::new(640, 480)?;
    picture.pixels_mut().copy_from_slice(&device.pixels(Buffer::Front));
    Ok(picture.save("glide.png")?)
}
