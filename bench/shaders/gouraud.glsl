// Classic shading: one light at the vertices, times a map if TEXTURED is defined.

#ifdef VERTEX

uniform mat4 mvp;
uniform vec4 light; // The direction towards it, and the ambient level.
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
out float lit;
#ifdef TEXTURED
layout(location = 2) in vec2 vertex_uv;
out vec2 uv;
#endif

void main() {
    gl_Position = mvp * vec4(position, 1);
    lit = light.w + (1. - light.w) * max(0., dot(normal, light.xyz));
#ifdef TEXTURED
    uv = vertex_uv;
#endif
}

#else

precision highp float;
uniform vec4 base;
in float lit;
out vec4 color;
#ifdef TEXTURED
uniform sampler2D image;
in vec2 uv;
#endif

void main() {
    color = vec4(base.rgb * lit, base.a);
#ifdef TEXTURED
    color *= texture(image, uv);
#endif
}

#endif
