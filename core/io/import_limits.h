#pragma once

#include <QtGlobal>

/// What the readers accept, each well above real use. docs/importing.md lists them.
namespace feederplan::io::limit {

inline constexpr qint64 fileBytes = 100'000'000;     ///< One file, or a script with all that it redirects to.
inline constexpr qint64 unpackedBytes = 400'000'000; ///< The parts of a workbook together.
inline constexpr int buses = 100'000;
inline constexpr int lines = 200'000;
inline constexpr int rows = 1'100'000;
inline constexpr int columns = 16'384;
inline constexpr qint64 cells = 10'000'000;
inline constexpr int nesting = 64;
inline constexpr int redirectDepth = 16;
inline constexpr int redirects = 10'000;

} // namespace feederplan::io::limit
