// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sharing.h"

#include "radio/settings.h"

namespace gr::reedmuller::radio {

struct Claim::Group {
    //! A driver that hangs keeps `turn`, so the list has a lock of its own.
    std::mutex turn;
    std::mutex listing;
    std::list<Use> uses;
};

std::shared_ptr<Claim::Group> Claim::group_of(const Radio& radio)
{
    // The audio system does its own sharing.
    if (radio.sound) {
        return std::make_shared<Group>();
    }
    static std::mutex mutex;
    static std::map<Pairs, std::weak_ptr<Group>> groups;
    const std::lock_guard lock(mutex);
    std::weak_ptr<Group>& known = groups[pairs_in(radio.device)];
    std::shared_ptr<Group> group = known.lock();
    if (!group) {
        known = group = std::make_shared<Group>();
    }
    return group;
}

Claim::Claim(const Radio& radio, const Link& link) : d_group(group_of(radio))
{
    const std::lock_guard lock(d_group->listing);
    d_own = d_group->uses.insert(d_group->uses.end(), { radio, link });
}

Claim::~Claim()
{
    const std::lock_guard lock(d_group->listing);
    d_group->uses.erase(d_own);
}

std::unique_lock<std::mutex> Claim::take_turn() const { return std::unique_lock(d_group->turn); }

std::vector<Claim::Use> Claim::others() const
{
    const std::lock_guard lock(d_group->listing);
    std::vector<Use> found;
    for (const Use& use : d_group->uses) {
        if (&use != &*d_own) {
            found.push_back(use);
        }
    }
    return found;
}

void Claim::note_rate(double rate)
{
    const std::lock_guard lock(d_group->listing);
    d_own->rate = rate;
}

} // namespace gr::reedmuller::radio
