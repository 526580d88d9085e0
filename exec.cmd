@rem Stands in on Windows for the shell's exec, with which "npm run mlmc" lets signals reach the command.
@%*
