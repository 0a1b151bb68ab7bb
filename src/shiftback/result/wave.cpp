#include <shiftback/result/wave.hpp>

namespace shiftback {

Wave on_its_mesh(const Wave& wave) {
  Wave own = wave;
  if (!wave.extrapolation) return own;
  const Parameters& values = wave.extrapolation->on_mesh;
  for (const std::string& name : values.names) own.set(name, values[name]);
  own.extrapolation.reset();
  return own;
}

}  // namespace shiftback
