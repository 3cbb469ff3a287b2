#pragma once

#include "files/data_file.hpp"
#include "files/temporary_name.hpp"

#include <sys/stat.h>

#include <optional>

namespace apps {

/// A new file. It takes its name in commit(); until then any file of that name is untouched.
class OutputFile : public DataFile {
 public:
  enum class Temporary {
    anonymous,  ///< Has no name where the file system allows, so that a kill leaves nothing.
    named,      ///< Can be opened by other processes, at temporary_path().
  };

  /// Writes the header and reserves the disk space of the data. Throws if commit() is bound to.
  OutputFile(const std::string& path, const std::string& header, std::int64_t data_bytes,
             Temporary temporary = Temporary::anonymous);

  const std::string& temporary_path() const { return name_.path(); }

  /// The last act of a program: see pass_point_of_no_return().
  void commit();

 private:
  std::optional<struct stat> old_file() const;
  void create(Temporary temporary, mode_t mode);
  void check_replaceable(const struct stat& old) const;
  std::string fresh_name() const;
  [[noreturn]] void blame_folder(const std::string& fault) const;

  std::string target_;  ///< Renaming onto a link would replace it; numpy.save writes through it.
  TemporaryName name_;
};

/// Throws unless `path` can be the name of an output.
void check_output_name(const std::string& path);

/// The same for an array, whose name must not promise a format that is never written, such as .npz.
void check_array_name(const std::string& path, const std::string& fitting_ending);

}  // namespace apps
