#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace shiftback {

/// The request cannot be carried out as it stands. The message names place, cause and cure.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::string& place, const std::string& cause)
      : std::runtime_error(place + ": " + cause) {}
};

/// A setting that does not suit the model. Whoever read it from a file can add the place.
class SettingError : public InputError {
 public:
  SettingError(std::string key, const std::string& cause)
      : InputError(cause), key_(std::move(key)) {}

  /// As in a case file, such as "wave.speed".
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// The request was sound, but its computation failed or cannot be trusted.
class ComputationError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The cure is what to do about it, as a sentence without its full stop.
  ComputationError(const std::string& cause, const std::string& cure)
      : std::runtime_error(cure.empty() ? cause : cause + ". " + cure),
        cause_length_(cause.size()) {}

  std::string cause() const { return std::string(what()).substr(0, cause_length_); }
  std::string cure() const {
    return cause_length_ < std::string_view(what()).size() ? what() + cause_length_ + 2 : "";
  }

  /// With words before the cause, and with a cure for the case that it has none.
  ComputationError within(const std::string& context, const std::string& other_cure = {}) const {
    return {context + cause(), cure().empty() ? other_cure : cure()};
  }

 private:
  std::size_t cause_length_ = std::string::npos;
};

/// An external stepper broke down. Unlike after a ComputationError, no shorter step can help.
class StepperError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A result could not be stored.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The end of a message about an unknown word: the nearest known one, or else all of them.
std::string suggest(std::string_view word, const std::vector<std::string>& known);

/// The same for a few choices, which are all named in any case.
std::string offer(std::string_view word, const std::vector<std::string>& choices);

}  // namespace shiftback
