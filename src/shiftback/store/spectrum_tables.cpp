#include <shiftback/store/spectrum_tables.hpp>

#include <fmt/format.h>

namespace shiftback {

std::string format_eigenvalues(const Stability& stability) {
  std::string text = "index,re,im,multiplier_re,multiplier_im,residual,kind\n";
  int index = 0;
  for (const Eigenvalue& value : stability.eigenvalues) {
    text += fmt::format("{},{},{},{},{},{},{}\n", ++index, value.rate.real(), value.rate.imag(),
                        value.multiplier.real(), value.multiplier.imag(), value.residual,
                        name_of(value.kind));
  }
  return text;
}

std::string format_far_spectra(const FarSpectra& far) {
  std::string text = "state,kind,re,im\n";
  const auto add = [&](const char* state, const char* kind, const std::vector<Complex>& points) {
    for (const Complex point : points) {
      for (const double im : {point.imag(), -point.imag()}) {
        text += fmt::format("{},{},{},{}\n", state, kind, point.real(), im);
      }
    }
  };
  add("behind", "essential", far.behind.essential);
  add("ahead", "essential", far.ahead.essential);
  add("behind", "absolute", far.behind.absolute);
  add("ahead", "absolute", far.ahead.absolute);
  return text;
}

std::string format_sidebands(const Sidebands& sidebands) {
  std::string text = "k,re,im\n";
  for (const auto& [wave_number, rate] : sidebands.spectrum) {
    text += fmt::format("{},{},{}\n", wave_number, rate.real(), rate.imag());
    if (wave_number > 0) text += fmt::format("{},{},{}\n", -wave_number, rate.real(), -rate.imag());
  }
  return text;
}

std::pair<Layout, Vector> eigenfunction_profile(const Layout& layout, const Eigenvalue& value) {
  const auto [real, imaginary] = parts_of(value.function);
  Layout parts{.grid = layout.grid, .partition = layout.partition};
  Vector state;
  for (Index f = 0; f < layout.field_count(); ++f) {
    parts.fields.push_back({layout.fields[f].name + "_re"});
    parts.fields.push_back({layout.fields[f].name + "_im"});
    std::ranges::copy(layout.field(real, f), std::back_inserter(state));
    std::ranges::copy(layout.field(imaginary, f), std::back_inserter(state));
  }
  return {std::move(parts), std::move(state)};
}

}  // namespace shiftback
