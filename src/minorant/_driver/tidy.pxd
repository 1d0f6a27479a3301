from minorant._driver.verify cimport Checker, Point

cdef void tidy(const Checker* checker, Point* point) noexcept nogil
