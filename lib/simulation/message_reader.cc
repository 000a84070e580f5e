// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/message_reader.h"

namespace gr::reedmuller {

MessageReader::MessageReader(const Code& code) : d_n(code.n()), d_k(code.k()), d_rows(d_n)
{
    const std::vector<uint8_t> generator = code.generator();
    for (size_t i = 0; i < d_k; i++) {
        Row row = row_of(&generator[i * d_n]);
        row.set(d_n + i);
        while (!d_rows.at(row.find_first()).empty()) {
            row ^= d_rows[row.find_first()];
        }
        d_rows[row.find_first()] = row;
    }
}

void MessageReader::add_message(const uint8_t* word, uint8_t* message) const
{
    Row row = row_of(word);
    for (size_t z = row.find_first(); z < d_n; z = row.find_next(z)) {
        if (!d_rows[z].empty()) {
            row ^= d_rows[z];
        }
    }
    for (size_t i = 0; i < d_k; i++) {
        message[i] ^= row.test(d_n + i) ? 1 : 0;
    }
}

MessageReader::Row MessageReader::row_of(const uint8_t* word) const
{
    Row row(d_n + d_k);
    for (size_t z = 0; z < d_n; z++) {
        row[z] = word[z] != 0;
    }
    return row;
}

} // namespace gr::reedmuller
