// SPDX-License-Identifier: GPL-3.0-or-later
//
// Several blocks on one device, as when a source and a sink make a loop through a cable.
#pragma once

#include "radio/device.h"

#include <list>
#include <mutex>

namespace gr::reedmuller::radio {

//! One block's use of a device. Blocks that give the same arguments mean the same device.
class Claim
{
public:
    struct Use {
        Radio radio;
        Link link;
        //! The rate that it has set, or 0 if it has set none yet.
        double rate = 0;
    };

    Claim(const Radio& radio, const Link& link);
    ~Claim();
    Claim(const Claim&) = delete;
    Claim& operator=(const Claim&) = delete;

    //! Hold it to open, set up or close the device. Two openings at once would each want the USB.
    std::unique_lock<std::mutex> take_turn() const;
    std::vector<Use> others() const;
    void note_rate(double rate);

private:
    struct Group;
    static std::shared_ptr<Group> group_of(const Radio& radio);

    const std::shared_ptr<Group> d_group;
    std::list<Use>::iterator d_own;
};

} // namespace gr::reedmuller::radio
