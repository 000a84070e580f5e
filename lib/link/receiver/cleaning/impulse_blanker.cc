// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/receiver/cleaning/impulse_blanker.h"

#include <algorithm>

namespace gr::reedmuller::link {

ImpulseBlanker::ImpulseBlanker(int sps, double threshold)
    : d_chunk(16 * static_cast<size_t>(sps)), d_threshold(static_cast<float>(threshold))
{
}

bool ImpulseBlanker::apply(Samples& samples) const
{
    std::vector<float> energies(samples.size() / d_chunk);
    for (size_t chunk = 0; chunk < energies.size(); chunk++) {
        energies[chunk] = energy(&samples[chunk * d_chunk], d_chunk);
    }
    bool changed = false;
    for (size_t chunk = 2; chunk + 2 < energies.size(); chunk++) {
        const float around = std::max(std::min(energies[chunk - 2], energies[chunk - 1]),
                                      std::min(energies[chunk + 1], energies[chunk + 2]));
        const float limit = d_threshold * around / static_cast<float>(d_chunk);
        const auto too_strong = [limit](Sample sample) { return std::norm(sample) > limit; };
        Sample* first = &samples[chunk * d_chunk];
        if (highest_power(first, d_chunk) > limit) {
            std::replace_if(first, first + d_chunk, too_strong, Sample());
            changed = true;
        }
    }
    return changed;
}

} // namespace gr::reedmuller::link
