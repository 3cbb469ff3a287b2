# Fortran has no templates, so the module's generic names need a subroutine for each type of element
# and kind of integer. This fills them in from templates/.

# Appends a template to the variable `text`, with the caller's variables filled in.
macro(layout_fortran_fill text template)
  string(CONFIGURE "${template_${template}}" filled @ONLY)
  string(APPEND ${text} "${filled}")
endmacro()

# Adds a subroutine to the interface `name`, once for each kind of `stat`. Only one of the two may
# be optional, or a call without it would be ambiguous.
macro(layout_fortran_specific name template suffix)
  set(generic ${name})
  set(optional "optional, ")
  foreach(stat IN ITEMS int32 int64)
    set(specific ${generic}_${suffix}_${stat})
    set(stat_declaration "integer(${stat}), ${optional}intent(out) :: stat")
    layout_fortran_fill(procedures_of_type ${template})
    string(APPEND members_${generic} "    module procedure ${specific}\n")
    set(optional "")
  endforeach()
endmacro()

# Adds the transposes, and the permutations with each kind of `axes`.
macro(layout_fortran_permutations template suffix)
  set(axes_argument "")
  set(axes_declaration "")
  set(axes_passed "")
  layout_fortran_specific(transpose_${template} ${template} ${suffix})
  set(axes_argument "axes, ")
  set(axes_passed ", int(axes, int64)")
  foreach(integer IN ITEMS int32 int64)
    set(axes_declaration "integer(${integer}), intent(in) :: axes(:)")
    layout_fortran_specific(permute_${template} ${template} ${suffix}_${integer})
  endforeach()
endmacro()

function(layout_generate_fortran output)
  foreach(name IN ITEMS layout described inplace copy imatcopy omatcopy c_matcopy threads)
    set(file ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/templates/${name}.f90.in)
    file(READ ${file} template_${name})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()

  # Collected a type at a time, since CMake copies a string to append to it.
  set(procedures_of_type "")
  foreach(integer IN ITEMS int32 int64)
    layout_fortran_specific(layout_set_num_threads threads ${integer})
  endforeach()
  set(procedures "${procedures_of_type}")

  set(errmsg_declaration "character(*), optional, intent(inout) :: errmsg")
  set(errmsg_assignment "errmsg = message")
  set(bind "")
  if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU" AND CMAKE_Fortran_COMPILER_VERSION VERSION_GREATER 12)
    # Its undefined pointers do not know their rank, but a call to BIND(C) is told the declared one.
    # It crashes on an optional string that is passed on to such a subroutine, so that has no type.
    set(bind " bind(c, name='')")
    set(errmsg_declaration "type(*), optional, intent(inout) :: errmsg(..)")
    set(errmsg_assignment "if (rank(errmsg) == 0) call assign_untyped(errmsg, message)")
  endif()

  set(ranks "")
  foreach(rank RANGE 1 15)
    string(APPEND ranks "    rank (${rank}); call c_f_pointer(held%first, b, held%extents(:${rank}))\n")
  endforeach()

  # The types that BLAS knows go by its letters. -fdefault-integer-8 widens `logical` too.
  set(types s d c z i8 i16 i32 i64 bool l32 l64)
  set(elements "real(c_float)" "real(c_double)" "complex(c_float_complex)"
      "complex(c_double_complex)" "integer(int8)" "integer(int16)" "integer(int32)"
      "integer(int64)" "logical(c_bool)" "logical(int32)" "logical(int64)")
  foreach(type element IN ZIP_LISTS types elements)
    set(procedures_of_type "")
    layout_fortran_fill(procedures_of_type described)
    layout_fortran_permutations(copy ${type})
    layout_fortran_permutations(inplace ${type})
    if(type MATCHES "^[sdcz]$")
      layout_fortran_fill(procedures_of_type c_matcopy)
      foreach(integer IN ITEMS int32 int64)
        layout_fortran_specific(imatcopy imatcopy ${type}_${integer})
        layout_fortran_specific(omatcopy omatcopy ${type}_${integer})
      endforeach()
    endif()
    string(APPEND procedures "${procedures_of_type}")
  endforeach()

  set(interfaces "")
  foreach(generic IN ITEMS transpose_inplace permute_inplace transpose_copy permute_copy imatcopy
                           omatcopy layout_set_num_threads)
    string(APPEND interfaces "\n  interface ${generic}\n${members_${generic}}  end interface\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} CONTENT "${template_layout}" @ONLY)
endfunction()
