#pragma once

namespace feederplan::planning {

/// This thread's count of work done, in about a microsecond each. Unlike time it is the same in every run, so the
/// search can be limited by it and still give the same plan on any machine.
inline thread_local double effort = 0;

} // namespace feederplan::planning
