#include <shiftback/result/wave.hpp>

namespace shiftback {

Wave on_its_mesh(const Wave& wave) {
  Wave own = wave;
  if (!wave.extrapolation) return own;
  const Parameters& values = wave.extrapolation->on_mesh;
  for (const std::string& name : values.names) own.set(name, values[name]);
  if (auto& modulation = own.modulation)
    *modulation = {modulation->period_on_mesh.value_or(modulation->period),
                   modulation->oscillation};
  own.extrapolation.reset();
  return own;
}

}  // namespace shiftback
