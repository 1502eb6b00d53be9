function [result, status] = drlqr(varargin)
%DRLQR  Run drlqr-verify and decode its JSON, in MATLAB or Octave.
%   result = drlqr('certify', 'plant.yaml', '--gain', K, '--margin')
%
%   The arguments are those of the program; a number or a matrix keeps all its digits. status is the
%   exit status, 0 or 1, and bad input is an error. The ends of an enclosure are decimal strings. A
%   key that cannot be a field's name is changed, so that global becomes xGlobal.
%
%   The program is the one named by the environment variable DRLQR_VERIFY, or else on the PATH.
    program = getenv('DRLQR_VERIFY');
    if isempty(program)
        program = 'drlqr-verify';
    end
    messages = tempname();
    cleanup = onCleanup(@() delete(messages));
    words = cellfun(@quoted, [{program}, varargin], 'UniformOutput', false);
    [status, output] = system([strjoin(words, ' '), ' --json --quiet 2>', quoted(messages)]);
    message = strtrim(fileread(messages));
    if status > 1
        error('drlqr:failed', '%s', message);
    elseif ~isempty(message)
        warning('drlqr:doubt', '%s', message);
    end
    result = jsondecode(output);
end

function word = quoted(value)
    if isnumeric(value)
        value = shortest(full(double(value)));
    end
    word = ['''', strrep(char(value), '''', '''\'''''), ''''];
end

function text = shortest(value)
    for digits = 15:17
        text = mat2str(value, digits);
        if isequal(eval(text), value)
            return
        end
    end
end
