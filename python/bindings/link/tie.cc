// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/bindings.h"

#include <gnuradio/basic_block.h>

#include <array>

namespace gr::reedmuller::python {
namespace {

/*!
 * A reference that a block written in Python keeps to itself.
 *
 * Python frees a cycle only if it can see every reference in it. While a flowgraph has the block's
 * C++ half, this reference stands for the flowgraph's and is not shown, so the block lives on.
 */
struct Tie {
    PyObject head;
    PyObject* owner;
    std::weak_ptr<gr::basic_block> block;
};

int show_references(PyObject* self, visitproc visit, void* arg)
{
    const auto* tie = reinterpret_cast<Tie*>(self);
    // The owner itself holds one.
    if (tie->block.use_count() <= 1) {
        Py_VISIT(tie->owner);
    }
    Py_VISIT(Py_TYPE(self));
    return 0;
}

void destroy(PyObject* self)
{
    auto* tie = reinterpret_cast<Tie*>(self);
    PyTypeObject* type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    std::destroy_at(&tie->block);
    Py_DECREF(tie->owner);
    PyObject_GC_Del(self);
    Py_DECREF(type);
}

} // namespace

void bind_tie(py::module_& module)
{
    std::array<PyType_Slot, 3> slots{ { { Py_tp_traverse,
                                          reinterpret_cast<void*>(show_references) },
                                        { Py_tp_dealloc, reinterpret_cast<void*>(destroy) },
                                        { 0, nullptr } } };
    PyType_Spec spec{ "gnuradio.reedmuller._link.Tie", sizeof(Tie), 0,
                      Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_DISALLOW_INSTANTIATION,
                      slots.data() };
    auto* type = reinterpret_cast<PyTypeObject*>(PyType_FromSpec(&spec));
    if (type == nullptr) {
        throw py::error_already_set();
    }
    const auto make = [type](py::object owner, gr::basic_block& block) {
        Tie* tie = PyObject_GC_New(Tie, type);
        if (tie == nullptr) {
            throw py::error_already_set();
        }
        tie->owner = owner.release().ptr();
        new (&tie->block) std::weak_ptr(block.weak_from_this());
        PyObject_GC_Track(tie);
        return py::reinterpret_steal<py::object>(&tie->head);
    };
    module.def("tie", make, py::arg("owner"), py::arg("block"),
               "For owner to keep, so that it lives while a flowgraph has its C++ half, block.");
}

} // namespace gr::reedmuller::python
