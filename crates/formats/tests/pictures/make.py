"""Makes the pictures in this folder with other people's encoders. Run it here.

It needs ImageMagick; numpy, Pillow, tifffile, imagecodecs and OpenEXR from PyPI; and ktx2-encoder from npm, whose
folder is the argument. Each picture is the pattern of `formats/texture_formats.rs`.
"""

import subprocess
import sys

import numpy as np
import OpenEXR
import tifffile
from PIL import Image

y, x = np.mgrid[:10, :18]
RGBA = np.dstack([40 + 8 * x + 2 * y, 30 + 4 * x + 6 * y, 220 - 6 * x - 2 * y, 255 - 5 * x - 4 * y]).astype(np.uint8)
RGB = RGBA[..., :3]
ALPHA = RGBA[..., 3] / 255
LINEAR = ((RGB / 255 + 0.055) / 1.055) ** 2.4
rgba = Image.fromarray(RGBA)
rgb = rgba.convert("RGB")
grey = rgba.getchannel("R")


def magick(pixels, name, options=""):
    source = ["-size", "18x10", "-depth", "8", "rgba:-" if pixels is RGBA else "rgb:-"]
    subprocess.run(["convert", *source, *options.split(), name], input=pixels.tobytes(), check=True)


def exr(name, channels, dtype=np.float16, **header):
    channels = {key: np.ascontiguousarray(samples, dtype) for key, samples in channels.items()}
    OpenEXR.File(header, channels).write(name)


def ktx2(name, pixels, options):
    script = f"""
        import {{ encodeToKTX2 }} from "{sys.argv[1]}/dist/node/index.js";
        import {{ writeFileSync }} from "fs";
        const imageDecoder = async () => ({{ width: 18, height: 10, data: {pixels.flatten().tolist()} }});
        writeFileSync("{name}", await encodeToKTX2(new Uint8Array(1), {{ imageDecoder, {options} }}));
    """
    subprocess.run(["node", "--input-type=module", "-e", script], check=True, stdout=subprocess.DEVNULL)


rgba.save("lossless.webp", lossless=True)
rgb.save("lossy.webp", quality=95)
rgba.save("lossy-alpha.webp", quality=95)
rgb.save("animated.webp", lossless=True, save_all=True, append_images=[rgb.rotate(180)])
Image.new("RGB", (16383, 16383)).save("bomb.webp", lossless=True, method=0, quality=0)
rgb.save("unread.avif")

magick(RGBA, "lzw.tif", "-compress lzw -define tiff:rows-per-strip=4")
magick(RGBA, "deflate-16-msb.tif", "-depth 16 -compress zip -define tiff:endian=msb")
magick(RGB, "packbits-planar.tif", "-type TrueColor -compress rle -interlace plane")
magick(RGB, "palette.tif", "-type Palette -compress lzw")
magick(RGB, "cmyk.tif", "-colorspace CMYK -compress zip")
rgb.save("jpeg-rgb.tif", compression="jpeg", quality=95)
tifffile.imwrite("jpeg-ycbcr.tif", RGB, compression="jpeg", compressionargs={"level": 95}, tile=(16, 16))
tifffile.imwrite("big-tiled.tif", RGBA, bigtiff=True, tile=(16, 16), compression="zlib", predictor=True)
tifffile.imwrite("float.tif", LINEAR.astype(np.float32), photometric="rgb", compression="zlib", predictor=True)
tifffile.imwrite("half.tif", LINEAR.astype(np.float16), photometric="rgb", byteorder=">")
premultiplied = np.dstack([RGB * ALPHA[..., None] * 257, ALPHA * 65535]).round().astype(np.uint16)
tifffile.imwrite("premultiplied.tif", premultiplied, photometric="rgb", extrasamples=["assocalpha"])
tifffile.imwrite("turned.tif", np.rot90(RGB), extratags=[(274, "H", 1, 6)])
tifffile.imwrite("white-is-zero.tif", 255 - RGB[..., 0], photometric="miniswhite")
tifffile.imwrite("grey-4.tif", (RGB[..., 0] / 17).round().astype(np.uint8), bitspersample=4)

rgba.save("rgba.dds")
rgb.save("rgb.dds")
grey.save("luminance.dds")
magick(RGB, "bc1.dds", "-define dds:compression=dxt1")
# Pillow garbles the alpha of DXT3, as its own decoder shows.
rgb.convert("RGBA").save("bc2.dds", pixel_format="DXT3")
rgba.save("bc3.dds", pixel_format="BC3")
rgb.save("bc5.dds", pixel_format="BC5")

colors = dict(zip("RGB", np.moveaxis(LINEAR, 2, 0)))
exr("zip.exr", {key: samples * ALPHA for key, samples in colors.items()} | {"A": ALPHA})
exr("piz.exr", colors, np.float32, compression=OpenEXR.PIZ_COMPRESSION)
exr("dwaa.exr", colors, compression=OpenEXR.DWAA_COMPRESSION)
exr("luminance.exr", {"Y": colors["R"]})
layers = {f"View.Combined.{key}": samples for key, samples in colors.items()}
exr("layers.exr", layers | {f"View.AO.{key}": ALPHA for key in "RGB"})
tiles = OpenEXR.TileDescription()
tiles.xSize = tiles.ySize = 8
window = (np.int32([1, 1]), np.int32([18, 10]))
overscan = {key: np.pad(samples, 1) for key, samples in colors.items()}
exr("tiled-overscan.exr", overscan, type=OpenEXR.tiledimage, tiles=tiles, displayWindow=window)
exr("range.exr", {"Y": [[1000.5, -1, np.nan, np.inf, 1e30]]}, np.float32)
magick(RGB, "runs.hdr", "-depth 16 -colorspace RGB")

ktx2("etc1s.ktx2", RGBA, "isUASTC: false, qualityLevel: 255, generateMipmap: true")
ktx2("uastc.ktx2", RGBA, "isUASTC: true, needSupercompression: false, generateMipmap: false")
ktx2("uastc-zstd.ktx2", RGBA, "isUASTC: true, needSupercompression: true, generateMipmap: true")
