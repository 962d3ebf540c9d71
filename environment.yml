# conda env create -f environment.yml && conda activate torsion-ufl && make paper
name: torsion-ufl
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - fenics-dolfinx>=0.11,<0.12
  - mpich
  - petsc=*=*real*
  - petsc4py
  - c-compiler
  - make
  - pip
  - click>=8.2
  - ezdxf>=1.4
  - python-gmsh>=4.15
  - h5py>=3.11
  - jinja2>=3.1
  - matplotlib-base>=3.9
  - meshio>=5.3.5
  - numpy>=2.0.1
  - pandas>=2.2.2
  - pydantic>=2.10
  - rich>=13
  - scipy>=1.13
  - shapely>=2.1
  - pyvista>=0.49
