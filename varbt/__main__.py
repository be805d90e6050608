"""python -m varbt"""

from varbt.cli import main

main()
