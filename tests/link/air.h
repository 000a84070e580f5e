// SPDX-License-Identifier: GPL-3.0-or-later
//
// What the fake radios share. The air is the file "air" in the working folder, which a receiver
// hears over and over. Each setting is appended to the file "settings".
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

namespace stand_in {

using Sample = std::complex<float>;

inline double now()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

inline void pause_for(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

//! An environment variable, which is how a test speaks to a fake library.
inline std::string variable(const char* name, const char* otherwise = "")
{
    const char* value = std::getenv(name);
    return value ? value : otherwise;
}

template <typename Value>
void note(const std::string& setting, const Value& value, const char* path = "settings")
{
    std::ofstream file(path, std::ios::app);
    file.precision(12);
    file << setting << ' ' << value << '\n';
}

//! The air file opens with this, and goes on with pairs of 16-bit integers.
struct Carrier {
    double rate = 1, frequency = 0;
};
using Parts = std::vector<int16_t>;
constexpr float air_scale = 16384;

inline bool is_silent(const Parts& parts)
{
    return std::all_of(parts.begin(), parts.end(), [](int16_t part) { return part == 0; });
}

class Antenna
{
public:
    void open(const Carrier& carrier)
    {
        d_file.open("air", std::ios::binary);
        d_file.write(reinterpret_cast<const char*>(&carrier), sizeof carrier).flush();
    }

    void radiate(const Parts& parts)
    {
        d_file
            .write(reinterpret_cast<const char*>(parts.data()),
                   static_cast<std::streamsize>(parts.size() * sizeof(int16_t)))
            .flush();
    }

    void close() { d_file.close(); }

private:
    std::ofstream d_file;
};

class Air
{
public:
    void load()
    {
        std::ifstream file("air", std::ios::binary | std::ios::ate);
        if (file.tellg() > static_cast<std::streamoff>(sizeof d_carrier)) {
            const size_t bytes = static_cast<size_t>(file.tellg()) - sizeof d_carrier;
            d_parts.resize(bytes / sizeof(int16_t));
            file.seekg(0).read(reinterpret_cast<char*>(&d_carrier), sizeof d_carrier);
            file.read(reinterpret_cast<char*>(d_parts.data()), static_cast<std::streamsize>(bytes));
        }
    }

    //! The samples from `first` on, with noise and a DC spike. The filter's edge is sharp.
    void hear(Sample* out, size_t first, size_t count, const Carrier& tuned, double filter_width)
    {
        const double cycles = (d_carrier.frequency - tuned.frequency) / tuned.rate;
        const double turn = 2 * std::acos(-1.0), pace = d_carrier.rate / tuned.rate;
        const std::complex<double> step = std::polar(1.0, turn * cycles);
        std::complex<double> phasor =
            std::polar(0.2, turn * std::fmod(cycles * static_cast<double>(first), 1));
        const bool audible =
            d_parts.size() > 2 && 2 * std::abs(cycles) < std::min(1.0, filter_width / tuned.rate);
        for (size_t i = 0; i < count; i++) {
            out[i] = { 0.1F * noise() + 0.1F, 0.1F * noise() + 0.1F };
            if (audible) {
                out[i] += at(static_cast<double>(first + i) * pace) * Sample(phasor);
                phasor *= step;
            }
        }
    }

private:
    //! Linear interpolation serves, since the air has at least four samples a symbol.
    Sample at(double position) const
    {
        const auto whole = static_cast<size_t>(position);
        const int16_t* parts = &d_parts[whole % (d_parts.size() / 2 - 1) * 2];
        const Sample before(parts[0], parts[1]), after(parts[2], parts[3]);
        const auto share = static_cast<float>(position - static_cast<double>(whole));
        return (before + (after - before) * share) / air_scale;
    }

    float noise()
    {
        d_random = d_random * 1664525 + 1013904223;
        return static_cast<float>(d_random >> 8) / (1 << 24) - 0.5F;
    }

    Carrier d_carrier;
    Parts d_parts;
    uint32_t d_random = 1;
};

} // namespace stand_in
