/* Times one benchmark scene on a software OpenGL ES driver and saves its last frame.
 *
 *   peer llvmpipe|PATH/libEGL.so SCENE.peer FRAMES OUT.ppm
 *
 * The driver gets its fast path: static indexed buffers, one draw per material, an
 * off-screen target and no read-back inside the timed loop. Every frame is cleared,
 * drawn, resolved and finished before the next begins. peer_dump.py writes SCENE.peer. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#define GL_GLES_PROTOTYPES 0
#include <GLES3/gl3.h>
#include <dlfcn.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MAX_TEXTURES 4

typedef struct {
    uint32_t width, height, samples, programs, parts, vertices, floats_per_vertex;
    float eye[3], target[3], fov, near, far, light[3], ambient;
} Header;
typedef struct { uint32_t indices, program, textures; float color[4]; } PartHeader;
typedef struct { uint32_t width, height, format, filter; } TextureHeader;

/* A program and the locations of its uniforms, which are -1 for those that it lacks. */
typedef struct { GLuint id; GLint mvp, model_view, light, base; } Program;
typedef struct { PartHeader head; GLuint indices, textures[MAX_TEXTURES]; } Part;
/* Without MSAA, the two framebuffers are the same. */
typedef struct { Header head; Program *programs; Part *parts; GLuint drawn, resolved; } Scene;
typedef struct { float mvp[16], model_view[16], light[4]; } Camera;

static void *(*lookup)(const char *);
#define GL(type, name) ((PFNGL##type##PROC)lookup("gl" #name))
#define EGL(type, name) ((PFNEGL##type##PROC)lookup("egl" #name))

static void die(const char *why) { fprintf(stderr, "peer: %s\n", why); exit(1); }

static void *allocate(size_t bytes) {
    void *data = calloc(1, bytes);
    if (!data) die("out of memory");
    return data;
}

static void read_into(void *data, FILE *file, size_t bytes) {
    if (fread(data, 1, bytes, file) != bytes) die("short scene file");
}

static void *take(FILE *file, size_t bytes) {
    void *data = allocate(bytes);
    read_into(data, file, bytes);
    return data;
}

/* `driver` is "llvmpipe", for the system's Mesa, or the path of SwiftShader's libEGL.so. */
static void open_context(const char *driver) {
    int mesa = strcmp(driver, "llvmpipe") == 0;
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    setenv("GALLIUM_DRIVER", "llvmpipe", 1);
    void *egl = dlopen(mesa ? "libEGL.so.1" : driver, RTLD_NOW);
    if (!egl) die(dlerror());
    lookup = dlsym(egl, "eglGetProcAddress");
    EGLDisplay display = mesa ? EGL(GETPLATFORMDISPLAY, GetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL)
                              : EGL(GETDISPLAY, GetDisplay)(EGL_DEFAULT_DISPLAY);
    if (!EGL(INITIALIZE, Initialize)(display, NULL, NULL)) die("cannot initialise EGL");
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE};
    const EGLint tiny[] = {EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_NONE};
    EGLConfig config;
    EGLint found = 0;
    EGL(CHOOSECONFIG, ChooseConfig)(display, wanted, &config, 1, &found);
    if (!found) die("no GLES 3 configuration");
    EGLSurface surface = EGL(CREATEPBUFFERSURFACE, CreatePbufferSurface)(display, config, tiny);
    EGLContext context = EGL(CREATECONTEXT, CreateContext)(display, config, NULL, version);
    if (!EGL(MAKECURRENT, MakeCurrent)(display, surface, surface, context)) die("no GLES 3 context");
}

static GLuint shader(GLenum stage, FILE *file) {
    GLint length, compiled;
    read_into(&length, file, sizeof length);
    char *source = take(file, length), log[1024];
    GLuint id = GL(CREATESHADER, CreateShader)(stage);
    GL(SHADERSOURCE, ShaderSource)(id, 1, (const char **)&source, &length);
    GL(COMPILESHADER, CompileShader)(id);
    GL(GETSHADERIV, GetShaderiv)(id, GL_COMPILE_STATUS, &compiled);
    GL(GETSHADERINFOLOG, GetShaderInfoLog)(id, sizeof log, NULL, log);
    if (!compiled) die(log);
    free(source);
    return id;
}

static Program program(FILE *file) {
    GLuint id = GL(CREATEPROGRAM, CreateProgram)();
    GL(ATTACHSHADER, AttachShader)(id, shader(GL_VERTEX_SHADER, file));
    GL(ATTACHSHADER, AttachShader)(id, shader(GL_FRAGMENT_SHADER, file));
    GLint linked;
    GL(LINKPROGRAM, LinkProgram)(id);
    GL(GETPROGRAMIV, GetProgramiv)(id, GL_LINK_STATUS, &linked);
    if (!linked) die("shaders do not link");
    PFNGLGETUNIFORMLOCATIONPROC locate = GL(GETUNIFORMLOCATION, GetUniformLocation);
    return (Program){id, locate(id, "mvp"), locate(id, "model_view"), locate(id, "light"), locate(id, "base")};
}

static GLuint buffer(GLenum kind, FILE *file, size_t bytes) {
    GLuint id;
    void *data = take(file, bytes);
    GL(GENBUFFERS, GenBuffers)(1, &id);
    GL(BINDBUFFER, BindBuffer)(kind, id);
    GL(BUFFERDATA, BufferData)(kind, bytes, data, GL_STATIC_DRAW);
    free(data);
    return id;
}

static GLuint texture(FILE *file) {
    static const struct { GLenum internal, channels, type; } formats[] = {
        {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE},
        {GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE},
        {GL_RGB9_E5, GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV},
    };
    static const GLenum minify[] = {GL_NEAREST, GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR};
    TextureHeader t;
    read_into(&t, file, sizeof t);
    GLuint id;
    void *data = take(file, (size_t)t.width * t.height * 4);
    GL(GENTEXTURES, GenTextures)(1, &id);
    GL(BINDTEXTURE, BindTexture)(GL_TEXTURE_2D, id);
    GL(TEXIMAGE2D, TexImage2D)(GL_TEXTURE_2D, 0, formats[t.format].internal, t.width, t.height, 0,
                               formats[t.format].channels, formats[t.format].type, data);
    if (minify[t.filter] != GL_LINEAR) GL(GENERATEMIPMAP, GenerateMipmap)(GL_TEXTURE_2D);
    GL(TEXPARAMETERI, TexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, minify[t.filter]);
    GL(TEXPARAMETERI, TexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, t.filter ? GL_LINEAR : GL_NEAREST);
    free(data);
    return id;
}

static void attach(GLenum point, GLenum format, const Header *h, uint32_t samples) {
    GLuint id;
    GL(GENRENDERBUFFERS, GenRenderbuffers)(1, &id);
    GL(BINDRENDERBUFFER, BindRenderbuffer)(GL_RENDERBUFFER, id);
    GL(RENDERBUFFERSTORAGEMULTISAMPLE, RenderbufferStorageMultisample)(GL_RENDERBUFFER, samples > 1 ? samples : 0,
                                                                       format, h->width, h->height);
    GL(FRAMEBUFFERRENDERBUFFER, FramebufferRenderbuffer)(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, id);
}

/* Makes a framebuffer with a colour buffer, and leaves it bound. */
static GLuint framebuffer(const Header *h, uint32_t samples) {
    GLuint id;
    GL(GENFRAMEBUFFERS, GenFramebuffers)(1, &id);
    GL(BINDFRAMEBUFFER, BindFramebuffer)(GL_FRAMEBUFFER, id);
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, h, samples);
    return id;
}

static void vertices(FILE *file, const Header *h) {
    static const int sizes[] = {3, 3, 2, 4}; /* Position, normal, texture coordinate and tangent. */
    size_t stride = h->floats_per_vertex * sizeof(float), offset = 0;
    buffer(GL_ARRAY_BUFFER, file, h->vertices * stride);
    for (int i = 0; i < 4 && offset < stride; i++) {
        GL(ENABLEVERTEXATTRIBARRAY, EnableVertexAttribArray)(i);
        GL(VERTEXATTRIBPOINTER, VertexAttribPointer)(i, sizes[i], GL_FLOAT, GL_FALSE, stride, (void *)offset);
        offset += sizes[i] * sizeof(float);
    }
}

static Scene load(FILE *file) {
    Scene scene;
    const Header *h = &scene.head;
    read_into(&scene.head, file, sizeof scene.head);
    scene.resolved = framebuffer(h, 1);
    scene.drawn = h->samples > 1 ? framebuffer(h, h->samples) : scene.resolved;
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, h, h->samples);

    scene.programs = allocate(h->programs * sizeof(Program));
    for (uint32_t i = 0; i < h->programs; i++) scene.programs[i] = program(file);
    vertices(file, h);
    scene.parts = allocate(h->parts * sizeof(Part));
    for (Part *part = scene.parts; part < scene.parts + h->parts; part++) {
        read_into(&part->head, file, sizeof part->head);
        if (part->head.textures > MAX_TEXTURES) die("too many textures");
        part->indices = buffer(GL_ELEMENT_ARRAY_BUFFER, file, (size_t)part->head.indices * 4);
        for (uint32_t unit = 0; unit < part->head.textures; unit++) part->textures[unit] = texture(file);
    }
    return scene;
}

static float dot(const float *a, const float *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

static void normalise(float *v) {
    float length = sqrtf(dot(v, v));
    for (int i = 0; i < 3; i++) v[i] /= length;
}

static void turn(float *out, const float *v, float angle) {
    out[0] = v[0] * cosf(angle) + v[2] * sinf(angle);
    out[1] = v[1];
    out[2] = v[2] * cosf(angle) - v[0] * sinf(angle);
}

/* Turning the model by `angle` about the target equals turning eye and light the other way. */
static Camera camera(const Header *h, float angle) {
    Camera c;
    float offset[3], back[3], eye[3];
    for (int i = 0; i < 3; i++) offset[i] = h->eye[i] - h->target[i];
    turn(back, offset, -angle);
    for (int i = 0; i < 3; i++) eye[i] = h->target[i] + back[i];
    normalise(back);
    float right[3] = {back[2], 0, -back[0]};
    normalise(right);
    float up[3] = {back[1] * right[2], back[2] * right[0] - back[0] * right[2], -back[1] * right[0]};
    float fy = 1 / tanf(h->fov * M_PI / 360), fx = fy * h->height / h->width;
    float a = (h->far + h->near) / (h->near - h->far), b = 2 * h->far * h->near / (h->near - h->far);
    for (int i = 0; i < 4; i++) {
        float x = i < 3 ? right[i] : -dot(right, eye), y = i < 3 ? up[i] : -dot(up, eye);
        float z = i < 3 ? back[i] : -dot(back, eye);
        float in_view[] = {x, y, z, i == 3}, in_clip[] = {fx * x, fy * y, a * z + (i < 3 ? 0 : b), -z};
        memcpy(c.model_view + 4 * i, in_view, sizeof in_view);
        memcpy(c.mvp + 4 * i, in_clip, sizeof in_clip);
    }
    turn(c.light, h->light, -angle);
    normalise(c.light);
    c.light[3] = h->ambient;
    return c;
}

static void draw(const Scene *scene, float angle) {
    static PFNGLUSEPROGRAMPROC use; static PFNGLUNIFORMMATRIX4FVPROC matrix; static PFNGLUNIFORM4FVPROC vector;
    static PFNGLBINDTEXTUREPROC bind_texture; static PFNGLBINDBUFFERPROC bind_buffer; static PFNGLCLEARPROC clear;
    static PFNGLENABLEPROC enable, disable; static PFNGLDEPTHMASKPROC depth_mask; static PFNGLFINISHPROC finish;
    static PFNGLDRAWELEMENTSPROC elements; static PFNGLACTIVETEXTUREPROC active_texture;
    static PFNGLBINDFRAMEBUFFERPROC bind_framebuffer; static PFNGLBLITFRAMEBUFFERPROC blit;
    if (!use) {
        use = lookup("glUseProgram"); matrix = lookup("glUniformMatrix4fv"); vector = lookup("glUniform4fv");
        bind_texture = lookup("glBindTexture"); bind_buffer = lookup("glBindBuffer"); clear = lookup("glClear");
        enable = lookup("glEnable"); disable = lookup("glDisable"); depth_mask = lookup("glDepthMask");
        finish = lookup("glFinish"); elements = lookup("glDrawElements"); active_texture = lookup("glActiveTexture");
        bind_framebuffer = lookup("glBindFramebuffer"); blit = lookup("glBlitFramebuffer");
    }
    const Header *h = &scene->head;
    Camera c = camera(h, angle);
    depth_mask(GL_TRUE);
    clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (const Part *part = scene->parts; part < scene->parts + h->parts; part++) {
        const Program *p = &scene->programs[part->head.program];
        int opaque = part->head.color[3] == 1;
        use(p->id);
        matrix(p->mvp, 1, GL_FALSE, c.mvp);
        matrix(p->model_view, 1, GL_FALSE, c.model_view);
        vector(p->light, 1, c.light);
        vector(p->base, 1, part->head.color);
        (opaque ? disable : enable)(GL_BLEND);
        depth_mask(opaque);
        for (uint32_t unit = 0; unit < part->head.textures; unit++) {
            active_texture(GL_TEXTURE0 + unit);
            bind_texture(GL_TEXTURE_2D, part->textures[unit]);
        }
        bind_buffer(GL_ELEMENT_ARRAY_BUFFER, part->indices);
        elements(GL_TRIANGLES, part->head.indices, GL_UNSIGNED_INT, 0);
    }
    if (scene->drawn != scene->resolved) {
        bind_framebuffer(GL_DRAW_FRAMEBUFFER, scene->resolved);
        blit(0, 0, h->width, h->height, 0, 0, h->width, h->height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        bind_framebuffer(GL_DRAW_FRAMEBUFFER, scene->drawn);
    }
    finish();
}

static void save(const Header *h, const char *path) {
    uint8_t *pixels = malloc((size_t)h->width * h->height * 4);
    FILE *out = fopen(path, "wb");
    if (!pixels || !out) die("cannot write the picture");
    GL(READPIXELS, ReadPixels)(0, 0, h->width, h->height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    fprintf(out, "P6\n%u %u\n255\n", h->width, h->height);
    for (uint32_t y = h->height; y--;)
        for (uint32_t x = 0; x < h->width; x++) fwrite(pixels + 4 * ((size_t)y * h->width + x), 1, 3, out);
    fclose(out);
    free(pixels);
}

static double now_ms(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e3 + t.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
    if (argc != 5) die("usage: peer llvmpipe|PATH/libEGL.so SCENE.peer FRAMES OUT.ppm");
    FILE *file = fopen(argv[2], "rb");
    if (!file) die("cannot open the scene");
    open_context(argv[1]);
    Scene scene = load(file);
    const Header *h = &scene.head;
    GL(VIEWPORT, Viewport)(0, 0, h->width, h->height);
    GL(ENABLE, Enable)(GL_DEPTH_TEST);
    GL(ENABLE, Enable)(GL_CULL_FACE);
    GL(DISABLE, Disable)(GL_DITHER);
    GL(BLENDFUNC, BlendFunc)(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);

    int frames = atoi(argv[3]);
    if (frames < 1) die("FRAMES must be at least 1");
    for (int i = 0; i < 4 && frames > 1; i++) draw(&scene, i * M_PI / 2);
    double start = now_ms();
    for (int i = 0; i < frames; i++) draw(&scene, 2 * M_PI * i / frames);
    double ms = (now_ms() - start) / frames;
    GL(BINDFRAMEBUFFER, BindFramebuffer)(GL_READ_FRAMEBUFFER, scene.resolved);
    save(h, argv[4]);
    if (GL(GETERROR, GetError)()) die("the driver reported an error");
    printf("{\"ms_per_frame\": %.5f, \"renderer\": \"%s\"}\n", ms, GL(GETSTRING, GetString)(GL_RENDERER));
}
