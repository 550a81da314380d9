// Physical shading: glTF's metallic-roughness material in the studio, term for term as rastrum has it, in view space.
//
// physical.py defines the studio and the material as constants, so that the compiler folds all that it can.

#ifdef VERTEX
#define VARYING out
#else
#define VARYING in
precision highp float;
#endif

VARYING vec3 view_position;
VARYING vec3 view_normal;
#ifdef TEXTURED
VARYING vec2 uv;
VARYING vec4 view_tangent;
#endif

#ifdef VERTEX

uniform mat4 mvp, model_view;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
#ifdef TEXTURED
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec4 tangent;
#endif

void main() {
    gl_Position = mvp * vec4(position, 1);
    view_position = (model_view * vec4(position, 1)).xyz;
    view_normal = mat3(model_view) * normal;
#ifdef TEXTURED
    uv = vertex_uv;
    view_tangent = vec4(mat3(model_view) * tangent.xyz, tangent.w);
#endif
}

#else

layout(binding = 0) uniform highp sampler2D atlas;
#ifdef TEXTURED
layout(binding = 1) uniform sampler2D base_color_map;
layout(binding = 2) uniform sampler2D normal_map;
layout(binding = 3) uniform sampler2D metallic_roughness_map;
#endif
out vec4 color;

const float DIELECTRIC_F0 = .04;

vec3 irradiance(vec3 n) {
    vec3 sky = HARMONICS[0] + HARMONICS[1] * n.x + HARMONICS[2] * n.y + HARMONICS[3] * n.z
        + HARMONICS[4] * (n.x * n.y) + HARMONICS[5] * (n.y * n.z) + HARMONICS[6] * (n.z * n.x)
        + HARMONICS[7] * (n.x * n.x - n.y * n.y) + HARMONICS[8] * (3. * n.z * n.z - 1.);
    return max(sky, 0.) + SUN_COLOR * max(dot(n, SUN_DIRECTION), 0.);
}

// From 0 to 1 across a level of the atlas.
vec2 octahedral(vec3 direction) {
    vec2 point = direction.xy / (abs(direction.x) + abs(direction.y) + abs(direction.z));
    vec2 folded = (1. - abs(point.yx)) * mix(vec2(1), vec2(-1), lessThan(point, vec2(0)));
    return (direction.z < 0. ? folded : point) * .5 + .5;
}

vec3 radiance_at_level(vec2 point, int level) {
    return texture(atlas, LEVELS[level].xy + LEVELS[level].zw * point).rgb;
}

vec3 radiance(vec3 direction, float roughness) {
    vec2 point = octahedral(direction);
    float level = roughness * float(LEVELS.length() - 1);
    int lower = min(int(level), LEVELS.length() - 2);
    return mix(radiance_at_level(point, lower), radiance_at_level(point, lower + 1), level - float(lower)) * ATLAS_SCALE;
}

// The split sum's scale and bias, and what single scattering loses.
vec3 ggx_albedo(float NoV, float r) {
    float constant = (r * 3.277 - 5.6981) * r + 2.6303;
    float linear = (r * -11.932 + 19.6226) * r - 6.8593;
    float quadratic = (r * 6.8683 - 10.574) * r + 3.3586;
    float white = 1. - clamp(((quadratic * NoV + linear) * NoV + constant) * r * r, 0., 1.);

    float grazing = 1. - NoV;
    float squared = grazing * grazing;
    float broad = ((r * 1.3111 - 2.3889) * r + 1.1236) * r - .0284;
    float narrow = ((r * -1.094 + 3.4819) * r - 3.4565) * r + 1.125;
    float bias = clamp((narrow * squared * grazing + broad) * squared, 0., white);
    return vec3(white - bias, bias, 1. / white - 1.);
}

vec3 reflectance(vec3 albedo, vec3 f0) {
    return (f0 * albedo.x + albedo.y) * (f0 * albedo.z + 1.);
}

vec3 pbr_neutral(vec3 light) {
    const float SHOULDER = .8 - DIELECTRIC_F0;
    const float HEADROOM = 1. - SHOULDER;
    float toe = min(min(light.r, light.g), min(light.b, 2. * DIELECTRIC_F0));
    light -= toe - toe * toe * (.25 / DIELECTRIC_F0);

    float peak = max(max(light.r, light.g), light.b);
    float new_peak = 1. - HEADROOM * HEADROOM / (peak + HEADROOM - SHOULDER);
    float whiteness = 1. - 1. / ((peak - new_peak) * .15 + 1.);
    return peak > SHOULDER ? mix(light * (new_peak / peak), vec3(new_peak), whiteness) : light;
}

vec3 encode_srgb(vec3 linear) {
    vec3 root = sqrt(sqrt(linear));
    vec3 curve = (((root * .082089 - .336044) * root + 1.121889) * root + .196915) * root - .064774;
    return mix(curve, linear * 12.92, lessThanEqual(linear, vec3(.0031308)));
}

void main() {
    vec3 n = normalize(view_normal);
    vec3 v = -normalize(view_position);
    vec3 base_color = BASE_COLOR;
    float roughness = ROUGHNESS;
    float metallic = METALLIC;
#ifdef TEXTURED
    vec3 t = normalize(view_tangent.xyz - n * dot(n, view_tangent.xyz));
    n = normalize(mat3(t, cross(n, t) * view_tangent.w, n) * (texture(normal_map, uv).xyz - .5));
    base_color *= texture(base_color_map, uv).rgb;
    vec3 finish = texture(metallic_roughness_map, uv).rgb;
    roughness *= finish.g;
    metallic *= finish.b;
#endif

    float NoV = dot(n, v);
    vec3 albedo = ggx_albedo(clamp(NoV, 1e-4, 1.), roughness);
    vec3 lobe_direction = mix(2. * NoV * n - v, n, roughness * roughness);
    vec3 diffuse = irradiance(n) * base_color * (1. - metallic) * (1. - reflectance(albedo, vec3(DIELECTRIC_F0)));
    vec3 f0 = mix(vec3(DIELECTRIC_F0), base_color, metallic);
    vec3 specular = radiance(lobe_direction, roughness) * reflectance(albedo, f0);
    color = vec4(encode_srgb(pbr_neutral(diffuse + specular)), 1);
}

#endif
