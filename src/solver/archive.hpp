// A solver's state as a list of doubles, which is how a checkpoint holds it.
#pragma once

#include <complex>
#include <optional>
#include <type_traits>
#include <vector>

namespace robin {

/// Flattens a state into numbers, or reads it back. A state lists its members once, in
/// `void fields(Archive&)`; that list is part of the checkpoint format.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::vector<double> saved) : numbers_(std::move(saved)), reading_(true) {}

  template <class... Fields>
  void operator()(Fields&... fields) {
    (transfer(fields), ...);
  }
  const std::vector<double>& numbers() const { return numbers_; }
  bool is_reading() const { return reading_; }

 private:
  template <class Field>
  void transfer(Field& field) {
    if constexpr (std::is_class_v<Field>) {
      field.fields(*this);
    } else if (reading_) {
      field = static_cast<Field>(numbers_.at(next_++));
    } else {
      numbers_.push_back(static_cast<double>(field));
    }
  }

  /// As a double, and what rounding to that has lost.
  void transfer(long double& number) {
    auto high = static_cast<double>(number);
    auto low = static_cast<double>(number - high);
    (*this)(high, low);
    if (reading_) number = static_cast<long double>(high) + low;
  }

  template <class Part>
  void transfer(std::complex<Part>& number) {
    Part real = number.real();
    Part imaginary = number.imag();
    (*this)(real, imaginary);
    number = {real, imaginary};
  }

  template <class Item>
  void transfer(std::optional<Item>& item) {
    bool is_there = item.has_value();
    transfer(is_there);
    if (is_there) transfer(item ? *item : item.emplace());
  }

  template <class Item>
  void transfer(std::vector<Item>& list) {
    std::size_t size = list.size();
    transfer(size);
    list.resize(size);
    for (Item& item : list) transfer(item);
  }

  std::vector<double> numbers_;
  std::size_t next_ = 0;
  bool reading_ = false;
};

}  // namespace robin
