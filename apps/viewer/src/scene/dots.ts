import { BufferGeometry, Color, Points, ShaderMaterial, Vector2, type WebGLRenderer } from 'three';

const VERTEX = `
  #include <clipping_planes_pars_vertex>
  uniform float size, height;
  uniform vec3 tint;
  varying vec3 shade;
  void main() {
    vec4 place = modelViewMatrix * vec4(position, 1.0);
    vec4 mvPosition = place;
    #include <clipping_planes_vertex>
    float pixel = 2.0 * (isOrthographic ? 1.0 : -place.z) / (projectionMatrix[1][1] * height);
    float width = max(size, 1.5 * pixel);
    gl_PointSize = width / pixel;
    // Brought towards the eye, or the surface that it lies on would hide half of it.
    place.xyz -= (isOrthographic ? vec3(0.0, 0.0, -1.0) : normalize(place.xyz)) * width;
    gl_Position = projectionMatrix * place;
    shade = tint;
    #ifdef USE_COLOR
      shade = color;
    #endif
  }`;
const FRAGMENT = `
  #include <clipping_planes_pars_fragment>
  varying vec3 shade;
  void main() {
    #include <clipping_planes_fragment>
    gl_FragColor = vec4(shade, 1.0);
    #include <colorspace_fragment>
  }`;

/** Points on a surface, `size` mm across. They are unlit, so they match their legend. Without a `tint`, each has its own. */
export class Dots extends Points<BufferGeometry, ShaderMaterial> {
  constructor(size: number, tint?: string) {
    const uniforms = {
      size: { value: size },
      height: { value: 1 },
      tint: { value: new Color(tint ?? 'white') },
    };
    super(
      new BufferGeometry(),
      new ShaderMaterial({
        uniforms,
        clipping: true,
        vertexShader: VERTEX,
        fragmentShader: FRAGMENT,
        vertexColors: tint === undefined,
      }),
    );
    this.frustumCulled = false;
  }

  override onBeforeRender(renderer: WebGLRenderer): void {
    this.material.uniforms.height.value = renderer.getDrawingBufferSize(new Vector2()).y;
  }
}
