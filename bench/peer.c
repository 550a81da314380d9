/* Times one benchmark scene on a software OpenGL ES driver and saves its last frame.
 *
 *   peer llvmpipe|PATH/libEGL.so SCENE.peer FRAMES OUT.ppm
 *
 * The driver gets its fast path: static indexed buffers, one draw per material, an
 * off-screen target and no read-back inside the timed loop. Every frame is cleared,
 * drawn and finished before the next begins. scenes.py writes SCENE.peer. */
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

typedef struct {
    uint32_t width, height, filter, parts, vertices;
    float eye[3], target[3], fov, near, far, light[3], ambient;
} Header;
typedef struct { uint32_t indices, texture_size; float color[4]; } PartHeader;
typedef struct { PartHeader head; GLuint indices, texture; } Part;

static void *(*lookup)(const char *);
#define GL(type, name) ((PFNGL##type##PROC)lookup("gl" #name))
#define EGL(type, name) ((PFNEGL##type##PROC)lookup("egl" #name))

static void die(const char *why) { fprintf(stderr, "peer: %s\n", why); exit(1); }

static void *take(FILE *file, size_t bytes) {
    void *data = malloc(bytes);
    if (!data || fread(data, 1, bytes, file) != bytes) die("short scene file");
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

static GLuint program(int textured) {
    const char *head = textured ? "#version 300 es\n#define T\n" : "#version 300 es\n";
    const char *vertex[] = {head,
        "uniform mat4 mvp; uniform vec4 light, base;\n"
        "layout(location=0) in vec3 p; layout(location=1) in vec3 n; out float lit;\n"
        "#ifdef T\nlayout(location=2) in vec2 t; out vec2 uv;\n#endif\n"
        "void main() { gl_Position = mvp * vec4(p, 1);\n"
        "lit = light.w + (1. - light.w) * max(0., dot(n, light.xyz));\n"
        "#ifdef T\nuv = t;\n#endif\n}"};
    const char *fragment[] = {head,
        "precision highp float; uniform vec4 base; in float lit; out vec4 o;\n"
        "#ifdef T\nuniform sampler2D image; in vec2 uv;\n#endif\n"
        "void main() { o = vec4(base.rgb * lit, base.a);\n"
        "#ifdef T\no *= texture(image, uv);\n#endif\n}"};
    GLuint id = GL(CREATEPROGRAM, CreateProgram)();
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = GL(CREATESHADER, CreateShader)(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        GL(SHADERSOURCE, ShaderSource)(shader, 2, stage ? fragment : vertex, NULL);
        GL(COMPILESHADER, CompileShader)(shader);
        GL(ATTACHSHADER, AttachShader)(id, shader);
    }
    GLint linked;
    GL(LINKPROGRAM, LinkProgram)(id);
    GL(GETPROGRAMIV, GetProgramiv)(id, GL_LINK_STATUS, &linked);
    if (!linked) die("shaders do not link");
    return id;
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

static GLuint texture(FILE *file, uint32_t size, uint32_t filter) {
    static const GLenum minify[] = {GL_NEAREST, GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_LINEAR};
    GLuint id;
    void *data = take(file, (size_t)size * size * 4);
    GL(GENTEXTURES, GenTextures)(1, &id);
    GL(BINDTEXTURE, BindTexture)(GL_TEXTURE_2D, id);
    GL(TEXIMAGE2D, TexImage2D)(GL_TEXTURE_2D, 0, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, data);
    GL(GENERATEMIPMAP, GenerateMipmap)(GL_TEXTURE_2D);
    GL(TEXPARAMETERI, TexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, minify[filter]);
    GL(TEXPARAMETERI, TexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter ? GL_LINEAR : GL_NEAREST);
    free(data);
    return id;
}

static void attach(GLenum point, GLenum format, const Header *h) {
    GLuint id;
    GL(GENRENDERBUFFERS, GenRenderbuffers)(1, &id);
    GL(BINDRENDERBUFFER, BindRenderbuffer)(GL_RENDERBUFFER, id);
    GL(RENDERBUFFERSTORAGE, RenderbufferStorage)(GL_RENDERBUFFER, format, h->width, h->height);
    GL(FRAMEBUFFERRENDERBUFFER, FramebufferRenderbuffer)(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, id);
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
static void camera(const Header *h, float angle, float *mvp, float *light) {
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
        float column[] = {fx * x, fy * y, a * z + (i < 3 ? 0 : b), -z};
        memcpy(mvp + 4 * i, column, sizeof column);
    }
    turn(light, h->light, -angle);
    normalise(light);
    light[3] = h->ambient;
}

static void draw(const Header *h, const Part *parts, const GLuint *programs, float angle) {
    static PFNGLUSEPROGRAMPROC use; static PFNGLUNIFORMMATRIX4FVPROC matrix; static PFNGLUNIFORM4FVPROC vector;
    static PFNGLBINDTEXTUREPROC bind_texture; static PFNGLBINDBUFFERPROC bind_buffer; static PFNGLCLEARPROC clear;
    static PFNGLENABLEPROC enable, disable; static PFNGLDEPTHMASKPROC depth_mask; static PFNGLFINISHPROC finish;
    static PFNGLDRAWELEMENTSPROC elements; static GLint at[2][3];
    if (!use) {
        use = lookup("glUseProgram"); matrix = lookup("glUniformMatrix4fv"); vector = lookup("glUniform4fv");
        bind_texture = lookup("glBindTexture"); bind_buffer = lookup("glBindBuffer"); clear = lookup("glClear");
        enable = lookup("glEnable"); disable = lookup("glDisable"); depth_mask = lookup("glDepthMask");
        finish = lookup("glFinish"); elements = lookup("glDrawElements");
        const char *names[] = {"mvp", "light", "base"};
        for (int i = 0; i < 6; i++)
            at[i / 3][i % 3] = GL(GETUNIFORMLOCATION, GetUniformLocation)(programs[i / 3], names[i % 3]);
    }
    float mvp[16], light[4];
    camera(h, angle, mvp, light);
    depth_mask(GL_TRUE);
    clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (const Part *part = parts; part < parts + h->parts; part++) {
        int textured = part->texture != 0, opaque = part->head.color[3] == 1;
        use(programs[textured]);
        matrix(at[textured][0], 1, GL_FALSE, mvp);
        vector(at[textured][1], 1, light);
        vector(at[textured][2], 1, part->head.color);
        (opaque ? disable : enable)(GL_BLEND);
        depth_mask(opaque);
        bind_texture(GL_TEXTURE_2D, part->texture);
        bind_buffer(GL_ELEMENT_ARRAY_BUFFER, part->indices);
        elements(GL_TRIANGLES, part->head.indices, GL_UNSIGNED_INT, 0);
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
    Header *h = take(file, sizeof *h);
    GLuint target, programs[] = {program(0), program(1)};
    GL(GENFRAMEBUFFERS, GenFramebuffers)(1, &target);
    GL(BINDFRAMEBUFFER, BindFramebuffer)(GL_FRAMEBUFFER, target);
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, h);
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, h);
    buffer(GL_ARRAY_BUFFER, file, (size_t)h->vertices * 32);
    for (int i = 0; i < 3; i++) {
        GL(ENABLEVERTEXATTRIBARRAY, EnableVertexAttribArray)(i);
        const void *offset = (void *)(intptr_t)(12 * i);
        GL(VERTEXATTRIBPOINTER, VertexAttribPointer)(i, i < 2 ? 3 : 2, GL_FLOAT, GL_FALSE, 32, offset);
    }
    Part *parts = calloc(h->parts, sizeof *parts);
    if (!parts) die("out of memory");
    for (Part *part = parts; part < parts + h->parts; part++) {
        part->head = *(PartHeader *)take(file, sizeof part->head);
        part->indices = buffer(GL_ELEMENT_ARRAY_BUFFER, file, (size_t)part->head.indices * 4);
        if (part->head.texture_size) part->texture = texture(file, part->head.texture_size, h->filter);
    }
    GL(VIEWPORT, Viewport)(0, 0, h->width, h->height);
    GL(ENABLE, Enable)(GL_DEPTH_TEST);
    GL(ENABLE, Enable)(GL_CULL_FACE);
    GL(DISABLE, Disable)(GL_DITHER);
    GL(BLENDFUNC, BlendFunc)(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);

    int frames = atoi(argv[3]);
    if (frames < 1) die("FRAMES must be at least 1");
    for (int i = 0; i < 4 && frames > 1; i++) draw(h, parts, programs, i * M_PI / 2);
    double start = now_ms();
    for (int i = 0; i < frames; i++) draw(h, parts, programs, 2 * M_PI * i / frames);
    double ms = (now_ms() - start) / frames;
    save(h, argv[4]);
    if (GL(GETERROR, GetError)()) die("the driver reported an error");
    printf("{\"ms_per_frame\": %.5f, \"renderer\": \"%s\"}\n", ms, GL(GETSTRING, GetString)(GL_RENDERER));
}
