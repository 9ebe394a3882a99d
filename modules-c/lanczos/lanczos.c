// Resamples RGBA images with a separable filter. A pixel's four channels are one SIMD vector.
#include <math.h>
#include <scruff.h>
#include <wasm_simd128.h>

#define LOBES 3.0f
#define MAX_RADIUS 4096
#define PI 3.14159265358979f

// The source pixels that make one output pixel, along one axis.
typedef struct Span {
  int first, count;
  float *weights;
} Span;

typedef Span (*Filter)(int index, int from, int to, float sigma);

static int clamp(double value, int low, int high) { return value < low ? low : value > high ? high : (int)value; }

static Span empty_span(int first, int end) {
  float *weights = scruff_temp((uint64_t)(end - first) * sizeof(float));
  return (Span){first, end - first, memset(weights, 0, (end - first) * sizeof(float))};
}

static float sinc(float x) { return x == 0 ? 1 : sinf(PI * x) / (PI * x); }

static Span lanczos(int index, int from, int to, float sigma) {
  double ratio = (double)from / to, centre = (index + 0.5) * ratio;
  // Shrinking widens the filter, so that every source pixel counts.
  double scale = ratio < 1 ? 1 : ratio;
  int first = clamp(floor(centre - LOBES * scale), 0, from - 1);
  Span span = empty_span(first, clamp(ceil(centre + LOBES * scale), first + 1, from));
  for (int k = 0; k < span.count; k++) {
    float distance = (first + k + 0.5 - centre) / scale;
    if (fabsf(distance) < LOBES) span.weights[k] = sinc(distance) * sinc(distance / LOBES);
  }
  return span;
}

// The pixel at an edge stands in for those beyond it.
static Span gaussian(int index, int from, int to, float sigma) {
  int radius = clamp((sigma - 0.8f) / 0.3f + 1, 1, MAX_RADIUS);
  Span span = empty_span(clamp(index - radius, 0, from), clamp(index + radius + 1, 0, from));
  for (int offset = -radius; offset <= radius; offset++) {
    float deviations = offset / sigma;
    span.weights[clamp(index + offset, 0, from - 1) - span.first] += expf(-0.5f * deviations * deviations);
  }
  return span;
}

static Span *spans_for(Filter filter, int from, int to, float sigma) {
  Span *spans = scruff_temp((uint64_t)to * sizeof(Span));
  for (int i = 0; i < to; i++) {
    Span span = spans[i] = filter(i, from, to, sigma);
    float sum = 0;
    for (int k = 0; k < span.count; k++) sum += span.weights[k];
    for (int k = 0; k < span.count; k++) span.weights[k] /= sum;
  }
  return spans;
}

static v128_t load_pixel(const uint8_t *pixel) {
  v128_t shorts = wasm_u16x8_extend_low_u8x16(wasm_v128_load32_zero(pixel));
  return wasm_f32x4_convert_i32x4(wasm_u32x4_extend_low_u16x8(shorts));
}

// Narrowing saturates, which clamps the filter's overshoot to 0 and 255.
static void store_pixel(uint8_t *pixel, v128_t channels) {
  v128_t ints = wasm_i32x4_trunc_sat_f32x4(wasm_f32x4_add(channels, wasm_f32x4_splat(0.5f)));
  v128_t shorts = wasm_i16x8_narrow_i32x4(ints, ints);
  wasm_v128_store32_lane(pixel, wasm_u8x16_narrow_i16x8(shorts, shorts), 0);
}

static v128_t add_weighted(v128_t sum, v128_t channels, float weight) {
  return wasm_f32x4_add(sum, wasm_f32x4_mul(channels, wasm_f32x4_splat(weight)));
}

// Each output row is filtered down the columns and then along itself, so only one row of floats is ever held.
static ScruffValue resample(Filter filter, float sigma, const ScruffValue *args, int64_t new_width,
                            int64_t new_height) {
  int64_t width = args[1].as_int, height = args[2].as_int;
  const int64_t sides[] = {width, height, new_width, new_height};
  for (int i = 0; i < 4; i++) {
    if (sides[i] < 1 || sides[i] > INT32_MAX / 4) return scruff_error("a side is out of range");
  }
  if (width * height * 4 != args[0].len) return scruff_error("the pixels do not match the size");
  if (new_width * new_height > INT32_MAX / 4) return scruff_error("the result is too large");

  const Span *columns = spans_for(filter, width, new_width, sigma);
  const Span *rows = spans_for(filter, height, new_height, sigma);
  v128_t *row = scruff_temp(width * sizeof(v128_t));
  ScruffValue result = scruff_bytes(NULL, new_width * new_height * 4);
  uint8_t *out = result.as_bytes;
  for (int y = 0; y < new_height; y++) {
    memset(row, 0, width * sizeof(v128_t));
    for (int k = 0; k < rows[y].count; k++) {
      const uint8_t *source = args[0].as_bytes + (rows[y].first + k) * width * 4;
      float weight = rows[y].weights[k];
      for (int x = 0; x < (int)width; x++) row[x] = add_weighted(row[x], load_pixel(source + x * 4), weight);
    }
    for (int x = 0; x < new_width; x++, out += 4) {
      Span span = columns[x];
      v128_t sum = wasm_f32x4_splat(0);
      for (int k = 0; k < span.count; k++) sum = add_weighted(sum, row[span.first + k], span.weights[k]);
      store_pixel(out, sum);
    }
  }
  return result;
}

static ScruffValue resize(ScruffVM *vm, int argc, const ScruffValue *args) {
  return resample(lanczos, 0, args, args[3].as_int, args[4].as_int);
}

static ScruffValue blur(ScruffVM *vm, int argc, const ScruffValue *args) {
  float sigma = args[3].as_float;
  if (!(sigma > 0)) return scruff_error("sigma must be positive");
  return resample(gaussian, sigma, args, args[1].as_int, args[2].as_int);
}

SCRUFF_MODULE(lanczos, module) {
  scruff_function(module, "resize",
                  "(rgba: bytes, width: int, height: int, new_width: int, new_height: int) -> bytes", resize);
  scruff_function(module, "blur", "(rgba: bytes, width: int, height: int, sigma: float) -> bytes", blur);
  return 0;
}
